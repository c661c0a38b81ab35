package dev.earshot.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.spi.NodeFactory;
import dev.earshot.spi.Provider;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.module.ModuleDescriptor;
import java.net.URI;
import java.net.URL;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** An app must get the same providers on the class path as on the module path. */
class ModulesTest {
  private static final String DESCRIPTOR = "module-info.class";
  private static final Map<ModuleDescriptor, String> ROOTS = new TreeMap<>();

  @BeforeAll
  static void findModules() throws IOException {
    for (URL url : Collections.list(ModulesTest.class.getClassLoader().getResources(DESCRIPTOR))) {
      try (InputStream in = url.openStream()) {
        ModuleDescriptor module = ModuleDescriptor.read(in);
        if (module.name().startsWith("dev.earshot")) {
          ROOTS.put(module, url.toString().replace(DESCRIPTOR, ""));
        }
      }
    }
    assertThat(ROOTS.keySet()).map(ModuleDescriptor::name).contains("dev.earshot.udp");
  }

  @Test
  void descriptorsAndServiceFilesAgree() throws IOException {
    for (ModuleDescriptor module : ROOTS.keySet()) {
      for (Class<?> service : List.of(Provider.class, NodeFactory.class)) {
        List<String> declared =
            module.provides().stream()
                .filter(provides -> provides.service().equals(service.getName()))
                .flatMap(provides -> provides.providers().stream())
                .toList();
        assertThat(lines(ROOTS.get(module) + "META-INF/services/" + service.getName()))
            .as("%s in %s", service.getSimpleName(), module.name())
            .containsExactlyInAnyOrderElementsOf(declared);
      }
    }
  }

  @Test
  void theStarterRequiresEveryProviderAndNoneExportsAnything() {
    List<String> required =
        ROOTS.keySet().stream()
            .filter(module -> module.name().equals("dev.earshot"))
            .flatMap(starter -> starter.requires().stream().map(ModuleDescriptor.Requires::name))
            .toList();

    assertThat(ROOTS.keySet())
        .filteredOn(module -> !module.provides().isEmpty())
        .allSatisfy(module -> assertThat(required).contains(module.name()))
        .allSatisfy(module -> assertThat(module.exports()).isEmpty());
  }

  private static List<String> lines(String url) throws IOException {
    try (InputStream in = URI.create(url).toURL().openStream()) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .map(line -> line.replaceFirst("#.*", "").strip())
          .filter(line -> !line.isEmpty())
          .toList();
    } catch (FileNotFoundException e) {
      return List.of();
    }
  }
}
