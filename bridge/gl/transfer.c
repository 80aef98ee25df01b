#include "gl/transfer.h"

#include <string.h>

enum availability {
    EVERYWHERE,
    ON_DESKTOP,
    IN_COMPATIBILITY
};

/* All the state that alters a pixel transfer, with the values that leave bytes as they are. */
static const struct {
    GLenum name;
    GLfloat neutral;
    enum availability availability;
} pixel_settings[] = {
    {GL_PACK_ALIGNMENT, 1, EVERYWHERE},    {GL_UNPACK_ALIGNMENT, 1, EVERYWHERE},
    {GL_PACK_ROW_LENGTH, 0, EVERYWHERE},   {GL_UNPACK_ROW_LENGTH, 0, EVERYWHERE},
    {GL_PACK_SKIP_PIXELS, 0, EVERYWHERE},  {GL_UNPACK_SKIP_PIXELS, 0, EVERYWHERE},
    {GL_PACK_SKIP_ROWS, 0, EVERYWHERE},    {GL_UNPACK_SKIP_ROWS, 0, EVERYWHERE},
    {GL_PACK_IMAGE_HEIGHT, 0, ON_DESKTOP}, {GL_UNPACK_IMAGE_HEIGHT, 0, EVERYWHERE},
    {GL_PACK_SKIP_IMAGES, 0, ON_DESKTOP},  {GL_UNPACK_SKIP_IMAGES, 0, EVERYWHERE},
    {GL_PACK_SWAP_BYTES, 0, ON_DESKTOP},   {GL_UNPACK_SWAP_BYTES, 0, ON_DESKTOP},
    {GL_RED_SCALE, 1, IN_COMPATIBILITY},   {GL_RED_BIAS, 0, IN_COMPATIBILITY},
    {GL_GREEN_SCALE, 1, IN_COMPATIBILITY}, {GL_GREEN_BIAS, 0, IN_COMPATIBILITY},
    {GL_BLUE_SCALE, 1, IN_COMPATIBILITY},  {GL_BLUE_BIAS, 0, IN_COMPATIBILITY},
    {GL_ALPHA_SCALE, 1, IN_COMPATIBILITY}, {GL_ALPHA_BIAS, 0, IN_COMPATIBILITY},
    {GL_DEPTH_SCALE, 1, IN_COMPATIBILITY}, {GL_DEPTH_BIAS, 0, IN_COMPATIBILITY},
    {GL_INDEX_SHIFT, 0, IN_COMPATIBILITY}, {GL_INDEX_OFFSET, 0, IN_COMPATIBILITY},
    {GL_MAP_COLOR, 0, IN_COMPATIBILITY},   {GL_MAP_STENCIL, 0, IN_COMPATIBILITY},
};

struct saved_state {
    GLfloat values[COUNT_OF(pixel_settings)];
    bool is_changed[COUNT_OF(pixel_settings)];
    GLuint pack_buffer;
    GLuint unpack_buffer;
    GLenum target;
    GLuint texture;
};

static void apply(size_t setting, GLfloat value) {
    if (pixel_settings[setting].availability == IN_COMPATIBILITY)
        glPixelTransferf(pixel_settings[setting].name, value);
    else
        glPixelStorei(pixel_settings[setting].name, (GLint)value);
}

static void begin_transfer(const struct gl *gl, struct saved_state *saved, GLuint texture, const struct shape *shape) {
    const enum availability available = gl->is_compatibility ? IN_COMPATIBILITY : gl->is_es ? EVERYWHERE : ON_DESKTOP;
    for (size_t i = 0; i < COUNT_OF(pixel_settings); i++) {
        saved->values[i] = pixel_settings[i].neutral;
        if (pixel_settings[i].availability <= available)
            glGetFloatv(pixel_settings[i].name, &saved->values[i]);
        saved->is_changed[i] = saved->values[i] != pixel_settings[i].neutral;
        if (saved->is_changed[i])
            apply(i, pixel_settings[i].neutral);
    }
    saved->pack_buffer = vgb__gl_bind_buffer(GL_PIXEL_PACK_BUFFER, 0);
    saved->unpack_buffer = vgb__gl_bind_buffer(GL_PIXEL_UNPACK_BUFFER, 0);
    saved->target = vgb__gl_target(shape);
    saved->texture = vgb__gl_bind_texture(saved->target, texture);
}

static void end_transfer(const struct saved_state *saved) {
    for (size_t i = 0; i < COUNT_OF(pixel_settings); i++)
        if (saved->is_changed[i])
            apply(i, saved->values[i]);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, saved->pack_buffer);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, saved->unpack_buffer);
    glBindTexture(saved->target, saved->texture);
}

/* What one call moves: a level, or one face of it, since GL takes a cube face by face. */
struct piece {
    GLenum target;
    GLint level;
    GLsizei width;
    GLsizei height;
    GLsizei depth;
    uint64_t offset;
    uint64_t bytes;
};

static uint32_t piece_count(const struct shape *shape) {
    return shape->levels * (shape->type == VGB_IMAGE_CUBE ? 6 : 1);
}

static struct piece piece_at(const struct shape *shape, uint32_t index) {
    const uint32_t faces = shape->type == VGB_IMAGE_CUBE ? 6 : 1;
    const uint32_t face = index % faces;
    const struct level level = vgb__shape_level(shape, index / faces);
    return (struct piece){.target = faces > 1 ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + face : vgb__gl_target(shape),
                          .level = (GLint)(index / faces),
                          .width = (GLsizei)level.width,
                          .height = (GLsizei)(shape->type == VGB_IMAGE_1D_ARRAY ? level.slices : level.height),
                          .depth = (GLsizei)level.slices,
                          .offset = level.offset + level.bytes / faces * face,
                          .bytes = level.bytes / faces};
}

static void upload_piece(const struct shape *shape, struct piece p, const uint8_t *data) {
    const vgb_format_info *const f = &shape->format->info;
    const bool is_volume =
        shape->type == VGB_IMAGE_3D || shape->type == VGB_IMAGE_2D_ARRAY || shape->type == VGB_IMAGE_CUBE_ARRAY;
    if ((f->flags & VGB_FORMAT_COMPRESSED) && is_volume)
        glCompressedTexSubImage3D(p.target, p.level, 0, 0, 0, p.width, p.height, p.depth, f->gl_internal_format,
                                  (GLsizei)p.bytes, data);
    else if (f->flags & VGB_FORMAT_COMPRESSED)
        glCompressedTexSubImage2D(p.target, p.level, 0, 0, p.width, p.height, f->gl_internal_format, (GLsizei)p.bytes,
                                  data);
    else if (is_volume)
        glTexSubImage3D(p.target, p.level, 0, 0, 0, p.width, p.height, p.depth, f->gl_format, f->gl_type, data);
    else if (shape->type == VGB_IMAGE_1D)
        glTexSubImage1D(p.target, p.level, 0, p.width, f->gl_format, f->gl_type, data);
    else
        glTexSubImage2D(p.target, p.level, 0, 0, p.width, p.height, f->gl_format, f->gl_type, data);
}

void vgb__gl_upload(const struct gl *gl, GLuint texture, const struct shape *shape, const uint8_t *texels) {
    struct saved_state saved;
    begin_transfer(gl, &saved, texture, shape);
    for (uint32_t i = 0; i < piece_count(shape); i++) {
        const struct piece piece = piece_at(shape, i);
        upload_piece(shape, piece, texels + piece.offset);
    }
    end_transfer(&saved);
}

void vgb__gl_attach(GLenum binding, GLuint texture, const struct shape *shape, uint32_t level, uint32_t slice) {
    const VkImageAspectFlags aspects = shape->format->info.aspects;
    const GLenum point = aspects == VK_IMAGE_ASPECT_COLOR_BIT     ? GL_COLOR_ATTACHMENT0
                         : aspects == VK_IMAGE_ASPECT_DEPTH_BIT   ? GL_DEPTH_ATTACHMENT
                         : aspects == VK_IMAGE_ASPECT_STENCIL_BIT ? GL_STENCIL_ATTACHMENT
                                                                  : GL_DEPTH_STENCIL_ATTACHMENT;
    if (shape->type == VGB_IMAGE_CUBE)
        glFramebufferTexture2D(binding, point, GL_TEXTURE_CUBE_MAP_POSITIVE_X + slice, texture, (GLint)level);
    else if (shape->type == VGB_IMAGE_2D)
        glFramebufferTexture2D(binding, point, vgb__gl_target(shape), texture, (GLint)level);
    else
        glFramebufferTextureLayer(binding, point, texture, (GLint)level, (GLint)slice);
}

static void read_through_framebuffer(GLuint texture, const struct shape *shape, GLuint framebuffer, uint8_t *texels) {
    const vgb_format_info *const format = &shape->format->info;
    const GLuint before = (GLuint)gl_integer(GL_READ_FRAMEBUFFER_BINDING);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    for (uint32_t i = 0; i < shape->levels; i++) {
        const struct level level = vgb__shape_level(shape, i);
        for (uint32_t slice = 0; slice < level.slices; slice++) {
            vgb__gl_attach(GL_READ_FRAMEBUFFER, texture, shape, i, slice);
            glReadPixels(0, 0, (GLsizei)level.width, (GLsizei)level.height, format->gl_format, format->gl_type,
                         texels + level.offset + level.bytes / level.slices * slice);
        }
    }
    vgb__gl_attach(GL_READ_FRAMEBUFFER, 0, shape, 0, 0);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, before);
}

void vgb__gl_download(const struct gl *gl, GLuint texture, const struct shape *shape, GLuint framebuffer,
                      uint8_t *texels) {
    const vgb_format_info *const format = &shape->format->info;
    struct saved_state saved;
    begin_transfer(gl, &saved, texture, shape);
    if (gl->is_es)
        read_through_framebuffer(texture, shape, framebuffer, texels);
    for (uint32_t i = 0; !gl->is_es && i < piece_count(shape); i++) {
        const struct piece piece = piece_at(shape, i);
        if (format->flags & VGB_FORMAT_COMPRESSED)
            glGetCompressedTexImage(piece.target, piece.level, texels + piece.offset);
        else
            glGetTexImage(piece.target, piece.level, format->gl_format, format->gl_type, texels + piece.offset);
    }
    end_transfer(&saved);
}

vgb_result vgb__gl_check_readable(const struct gl *gl, GLuint texture, const struct shape *shape, GLuint framebuffer) {
    const vgb_format_info *const format = &shape->format->info;
    if (!gl->is_es)
        return VGB_OK;
    bool is_readable = false;
    if (format->aspects == VK_IMAGE_ASPECT_COLOR_BIT && !(format->flags & VGB_FORMAT_COMPRESSED)) {
        const GLuint before = (GLuint)gl_integer(GL_READ_FRAMEBUFFER_BINDING);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
        vgb__gl_attach(GL_READ_FRAMEBUFFER, texture, shape, 0, 0);
        is_readable = glCheckFramebufferStatus(GL_READ_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE &&
                      ((format->gl_format == GL_RGBA && format->gl_type == GL_UNSIGNED_BYTE) ||
                       (format->gl_format == (GLenum)gl_integer(GL_IMPLEMENTATION_COLOR_READ_FORMAT) &&
                        format->gl_type == (GLenum)gl_integer(GL_IMPLEMENTATION_COLOR_READ_TYPE)));
        vgb__gl_attach(GL_READ_FRAMEBUFFER, 0, shape, 0, 0);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, before);
    }
    return is_readable ? VGB_OK : REFUSE(GL, "GLES cannot read %s back as it is", format->name);
}

void vgb__gl_write_buffer(GLuint buffer, uint64_t offset, uint64_t size, const uint8_t *bytes) {
    const GLuint before = vgb__gl_bind_buffer(GL_COPY_WRITE_BUFFER, buffer);
    glBufferSubData(GL_COPY_WRITE_BUFFER, (GLintptr)offset, (GLsizeiptr)size, bytes);
    glBindBuffer(GL_COPY_WRITE_BUFFER, before);
}

vgb_result vgb__gl_read_buffer(GLuint buffer, uint64_t offset, uint64_t size, uint8_t *bytes) {
    const GLuint before = vgb__gl_bind_buffer(GL_COPY_READ_BUFFER, buffer);
    const void *const mapping =
        glMapBufferRange(GL_COPY_READ_BUFFER, (GLintptr)offset, (GLsizeiptr)size, GL_MAP_READ_BIT);
    if (mapping) {
        memcpy(bytes, mapping, size);
        glUnmapBuffer(GL_COPY_READ_BUFFER);
    } else {
        vgb__gl_clear_errors(NULL);
    }
    glBindBuffer(GL_COPY_READ_BUFFER, before);
    return mapping ? VGB_OK : FAIL(VGB_ERROR_DRIVER, "glMapBufferRange failed; the buffer must not be mapped already");
}

void vgb__gl_copy_buffer(GLuint from, GLuint to, uint64_t size) {
    const GLuint read_before = vgb__gl_bind_buffer(GL_COPY_READ_BUFFER, from);
    const GLuint write_before = vgb__gl_bind_buffer(GL_COPY_WRITE_BUFFER, to);
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, (GLsizeiptr)size);
    glBindBuffer(GL_COPY_READ_BUFFER, read_before);
    glBindBuffer(GL_COPY_WRITE_BUFFER, write_before);
}
