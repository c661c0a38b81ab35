package dev.earshot.udp.vertx;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Enumeration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The real frameworks are in {@code .ci/package}. */
class VertxFitTest {
  private static final ClassLoader OWN = VertxFitTest.class.getClassLoader();

  @TempDir Path folder;

  @Test
  void theVertxThatEarshotBringsFitsAndNoneDoesNot() {
    assertThat(VertxFit.misfit(OWN)).isNull();
    assertThat(VertxFit.misfit(ClassLoader.getPlatformClassLoader())).isEqualTo("Vert.x is absent");
  }

  @Test
  void anotherMajorVersionIsNamed() throws IOException {
    assertThat(misfitWith("vertx/vertx-version.txt", "4.5.27\n"))
        .isEqualTo("Vert.x is 4.5.27, not 5");
  }

  @Test
  void oneOldJarOfNettyIsNamed() throws IOException {
    assertThat(misfitWith("io.netty.versions.properties", "netty-handler.version=4.1.124.Final"))
        .isEqualTo("netty-handler is 4.1.124.Final, not 4.2");
  }

  private String misfitWith(String name, String text) throws IOException {
    Path file = folder.resolve("META-INF").resolve(name);
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
    try (URLClassLoader withThatFileAlone =
        new URLClassLoader(new URL[] {folder.toUri().toURL()}, OWN) {
          @Override
          public URL getResource(String wanted) {
            return findResource(wanted);
          }

          @Override
          public Enumeration<URL> getResources(String wanted) throws IOException {
            return findResources(wanted);
          }
        }) {
      return VertxFit.misfit(withThatFileAlone);
    }
  }
}
