/* Vulkan's picture in two Qt 6 widgets. Each has a GL context of its own, and one bridge serves both. */
#include "painter.h"

#include <QApplication>
#include <QDockWidget>
#include <QMainWindow>
#include <QOpenGLTextureBlitter>
#include <QOpenGLWidget>
#include <QTimer>
#include <cstdio>

namespace {

void check(vgb_result result) {
    if (result != VGB_OK)
        qFatal("%s", vgb_last_error());
}

/* As large as the largest view. Qt skips the paints of a hidden widget, so the first view to want a frame has Vulkan
 * paint it. */
class Picture {
  public:
    void advance() {
        frame = (frame + 1) % 64;
    }

    /* In any view's context. */
    void draw(QOpenGLTextureBlitter &blitter, QSize viewport) {
        if (!bridge) {
            check(vgb_bridge_create(nullptr, &bridge));
            painter = create_painter(bridge);
        }
        if (size.expandedTo(viewport) != size)
            resize(size.expandedTo(viewport));
        if (painted_frame != frame)
            paint_with_vulkan(painter, item.image, frame);
        painted_frame = frame;

        const QMatrix4x4 place = QOpenGLTextureBlitter::targetTransform(QRect({}, size), QRect({}, viewport));
        check(vgb_to_gl(bridge, &item, 1));
        blitter.bind();
        blitter.blit(vgb_image_gl(item.image), place, QOpenGLTextureBlitter::OriginTopLeft);
        blitter.release();
        check(vgb_gl_release(bridge, &item, 1));
    }

    /* Likewise. */
    void destroy() {
        vgb_bridge_destroy(bridge);
    }

  private:
    void resize(QSize wanted) {
        vgb_image *const old = item.image;
        vgb_image_desc desc = VGB_IMAGE_DESC_INIT;
        desc.format = VK_FORMAT_R8G8B8A8_UNORM;
        desc.width = uint32_t(wanted.width());
        desc.height = uint32_t(wanted.height());
        check(vgb_image_create(bridge, &desc, &item.image));
        vgb_image_destroy_later(old);
        size = wanted;
        painted_frame = -1;
    }

    vgb_bridge *bridge = nullptr;
    vgb_pass *painter = nullptr;
    vgb_item item = {};
    QSize size;
    int frame = 0;
    int painted_frame = -1;
};

/* Shows as much of the picture as fits. */
class View : public QOpenGLWidget {
  public:
    explicit View(Picture &shown) : picture(shown) {
        setMinimumSize(160, 120);
    }

    ~View() override {
        makeCurrent();
        blitter.destroy();
    }

  private:
    void initializeGL() override {
        blitter.create();
    }

    void paintGL() override {
        picture.draw(blitter, size() * devicePixelRatio());
    }

    Picture &picture;
    QOpenGLTextureBlitter blitter;
};

void tour(Picture &picture, View &central, View &docked, QDockWidget &dock) {
    int number = 0;
    const auto step = [&](QSize central_size, QSize docked_size, bool is_floating) {
        central.setFixedSize(central_size);
        docked.setFixedSize(docked_size);
        dock.setFloating(is_floating);
        QApplication::processEvents();
        if (!central.grabFramebuffer().save(QString::asprintf("qt-central-%03d.png", number)) ||
            !docked.grabFramebuffer().save(QString::asprintf("qt-docked-%03d.png", number)))
            qFatal("cannot write to the current directory");
        picture.advance();
        number++;
    };
    step({240, 160}, {160, 120}, false);
    step({321, 203}, {160, 120}, false);
    step({321, 203}, {160, 120}, true);
    step({200, 140}, {350, 230}, true);
    step({200, 140}, {180, 130}, false);
}

} // namespace

int main(int argc, char **argv) {
    const bool is_tour = argc == 2 && qstrcmp(argv[1], "--tour") == 0;
    if (argc > 1 && !is_tour) {
        std::printf("usage: %s [--tour]\nResize the window, and drag the dock out and in. A tour does so, and writes "
                    "qt-*.png.\n",
                    argv[0]);
        return qstrcmp(argv[1], "--help") == 0 ? 0 : 2;
    }
    /* Without this, each top-level window has a share group of its own, and a floating dock is such a window. */
    QApplication::setAttribute(Qt::AA_ShareOpenGLContexts);
    const QApplication application(argc, argv);

    Picture picture;
    QMainWindow window;
    auto *const central = new View(picture);
    auto *const docked = new View(picture);
    auto *const dock = new QDockWidget("Second view");
    dock->setWidget(docked);
    window.setCentralWidget(central);
    window.addDockWidget(Qt::RightDockWidgetArea, dock);
    window.show();

    if (is_tour) {
        tour(picture, *central, *docked, *dock);
    } else {
        QTimer timer;
        QObject::connect(&timer, &QTimer::timeout, [&] {
            picture.advance();
            central->update();
            docked->update();
        });
        timer.start(30);
        QApplication::exec();
    }

    central->makeCurrent();
    picture.destroy();
    return 0;
}
