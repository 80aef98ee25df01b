#include "pass/pass.h"

#include "base/desc.h"
#include "pass/descriptors.h"
#include "pass/pipeline.h"

#include <stdio.h>

static const uint32_t image_shader[] = {
#include "pass/shaders/image.frag.inc"
};

/* Vulkan 1.1 takes SPIR-V 1.3, 1.2 takes 1.5, and 1.3 takes 1.6. */
static vgb_result check_version(const vgb_pass *pass) {
    const uint32_t api = pass->vk->handles.api_version;
    const uint32_t newest = api >= VK_API_VERSION_1_3 ? 6 : api >= VK_API_VERSION_1_2 ? 5 : 3;
    const uint32_t major = pass->shader.version >> 16;
    const uint32_t minor = pass->shader.version >> 8 & 0xff;
    if (major == 1 && minor <= newest)
        return VGB_OK;
    return REFUSE(VULKAN, "the shader is SPIR-V %u.%u, but the device takes at most 1.%u; compile it for Vulkan 1.1",
                  major, minor, newest);
}

static vgb_result init(vgb_pass *pass, const vgb_pass_desc *desc) {
    const uint32_t *const code = desc->code ? desc->code : image_shader;
    const size_t size = desc->code ? desc->code_size : sizeof image_shader;
    TRY(vgb__check_flags("flags", desc->flags, VGB_PASS_BLEND | VGB_PASS_FLIP));
    if (!desc->code && desc->code_size)
        return REFUSE(DESC, "code is NULL, but code_size is %zu", desc->code_size);
    TRY(vgb__read_spirv(code, size, &pass->shader));
    TRY(check_version(pass));
    if (pass->shader.is_compute && desc->flags)
        return REFUSE(DESC, "VGB_PASS_BLEND and VGB_PASS_FLIP need a fragment shader, but this is a compute shader");
    const VkPhysicalDeviceFeatures2 *const features = pass->vk->features;
    if (pass->shader.is_compute && !pass->shader.target_format && features &&
        !features->features.shaderStorageImageWriteWithoutFormat)
        return REFUSE(VULKAN, "the shader's image2D declares no format, and the bridge lacks the feature "
                              "shaderStorageImageWriteWithoutFormat; declare one, as in layout(rgba8)");
    for (uint32_t i = 0; i < VGB_MAX_PASS_INPUTS; i++)
        pass->info.input_mask |= (uint32_t)pass->shader.inputs[i].is_used << i;
    TRY(vgb__pass_create_layout(pass));
    TRY(vgb__pass_create_shaders(pass, code, size));
    vgb__vk_label(pass->vk, VK_OBJECT_TYPE_SHADER_MODULE, (uint64_t)pass->info.shader, desc->label);
    return pass->shader.is_compute ? vgb__pass_choose_pipeline(pass, VK_FORMAT_UNDEFINED) : VGB_OK;
}

static void free_pass(vgb_pass *pass, bool is_busy) {
    vgb__pass_free_sets(pass, is_busy);
    if (is_busy) {
        vgb__bridge_keep_device(pass->bridge);
    } else {
        vgb__pass_destroy_pipelines(pass);
        vgb__pass_destroy_layout(pass);
    }
    free(pass->pipelines.at);
    free(pass);
}

void vgb_pass_destroy(vgb_pass *pass) {
    if (!pass || vgb__bridge_has_lost_drivers(pass->bridge))
        return;
    vgb__remove_dependent(pass->bridge, &pass->dependent);
    free_pass(pass, vgb__bridge_stays_busy(pass->bridge, "a destroyed pass", NULL, NULL));
}

static void destroy_with_bridge(struct dependent *dependent) {
    vgb_pass_destroy(CONTAINER_OF(dependent, vgb_pass, dependent));
}

vgb_result vgb_pass_create(vgb_bridge *bridge, const vgb_pass_desc *desc, vgb_pass **out) {
    REQUIRE(out);
    *out = NULL;
    REQUIRE(bridge);
    REQUIRE(desc);
    vgb_pass_desc copy;
    TRY(READ_DESC(vgb_pass_desc, label, &copy, desc));
    TRY(vgb__require_vulkan(bridge));
    TRY(vk_check_alive(&bridge->pair.vk));
    vgb_pass *pass = NULL;
    TRY(ALLOCATE(pass, 1));
    *pass = (vgb_pass){.bridge = bridge, .vk = &bridge->pair.vk, .flags = copy.flags, .name = "the pass"};
    if (copy.label)
        (void)snprintf(pass->name, sizeof pass->name, "the pass \"%.64s\"", copy.label);
    for (size_t i = 0; i < SET_LIST_COUNT; i++)
        list_init(&pass->sets[i]);
    vgb_result result = init(pass, &copy);
    if (result != VGB_OK) {
        result = FAIL(result, "in %s, %s", pass->name, vgb_last_error());
        free_pass(pass, false);
        return REPORT(result);
    }
    pass->dependent.destroy = destroy_with_bridge;
    vgb__add_dependent(bridge, &pass->dependent);
    *out = pass;
    return VGB_OK;
}

const vgb_pass_info *vgb_pass_get_info(const vgb_pass *pass) {
    return pass ? &pass->info : NULL;
}
