package dev.earshot.integration.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** All that a release exported for apps is still there. */
@Tag("release")
class ApiTest {
  @TempDir Path folder;

  @ParameterizedTest
  @MethodSource("dev.earshot.integration.release.Build#releases")
  void aProgramForTheReleaseLinksAndCompiles(Build release) throws IOException {
    assertThat(ApiBreaks.between(jarsOf(release, release), jarsOf(Build.TODAY, release))).isEmpty();
  }

  @Test
  void theComparisonTellsBreaksFromAdditions() throws IOException {
    Path older =
        module(
            "older",
            "exports dev.earshot; exports hidden;",
            Map.of(
                "dev.earshot.Earshot",
                "interface Earshot { void gone(); }",
                "dev.earshot.Transport",
                "interface Transport { void open(); }",
                "dev.earshot.Kind",
                "enum Kind { A }",
                "dev.earshot.Gone",
                "class Gone {}",
                "dev.earshot.Value",
                "class Value { Value(int x) {} public void hidden() {} } interface Inside { class Nested {} }",
                "hidden.Kept",
                "class Kept {}",
                "internal.Gone",
                "class Gone {}"));
    Path newer =
        module(
            "newer",
            "exports dev.earshot;",
            Map.of(
                "dev.earshot.Earshot",
                "interface Earshot { void added(); }",
                "dev.earshot.Transport",
                "interface Transport { void open(); void added(); default void optional() {} }",
                "dev.earshot.Kind",
                "enum Kind { A, B }",
                "dev.earshot.Value",
                "class Value { Value() {} void hidden() {} }",
                "dev.earshot.Added",
                "interface Added { void added(); }",
                "hidden.Kept",
                "class Kept {}"));

    assertThat(ApiBreaks.between(List.of(older), List.of(newer)))
        .filteredOn(line -> !line.startsWith("dev.earshot.Gone "))
        .containsExactlyInAnyOrder(
            "hidden: PACKAGE_NOT_EXPORTED",
            "dev.earshot.Earshot.gone(): METHOD_REMOVED",
            "dev.earshot.Transport.added(): METHOD_ADDED_TO_INTERFACE",
            "dev.earshot.Kind.B: ENUM_CONSTANT_ADDED",
            "dev.earshot.Value.hidden(): METHOD_LESS_ACCESSIBLE",
            "dev.earshot.Gone: CLASS_REMOVED");
  }

  /** Returns a build's jars of the promised modules that the release had. */
  private static List<Path> jarsOf(Build build, Build release) throws IOException {
    List<Path> jars = new ArrayList<>();
    for (String module : List.of("api", "sim", "extras/services", "extras/dns-sd")) {
      if (Files.isDirectory(release.root().resolve(module))) {
        jars.add(build.jarOf(module));
      }
    }
    return jars;
  }

  /** Returns the jar of a module with these public types. */
  private Path module(String name, String exports, Map<String, String> types) throws IOException {
    Path root = Files.createDirectory(folder.resolve(name));
    String classes = root.resolve("classes").toString();
    List<String> arguments = new ArrayList<>(List.of("-d", classes));
    arguments.add(write(root.resolve("module-info.java"), "module m {" + exports + "}"));
    for (Map.Entry<String, String> type : types.entrySet()) {
      String source =
          "package %s; public %s"
              .formatted(type.getKey().replaceFirst("\\.\\w+$", ""), type.getValue());
      arguments.add(write(root.resolve(type.getKey().replace('.', '/') + ".java"), source));
    }
    Path jar = root.resolve("m.jar");
    run("javac", arguments.toArray(String[]::new));
    run("jar", "-cf", jar.toString(), "-C", classes, ".");
    return jar;
  }

  private static String write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text).toString();
  }

  private static void run(String tool, String... arguments) {
    assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, arguments))
        .isZero();
  }
}
