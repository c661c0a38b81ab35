package dev.earshot.integration.manual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles the Java of the README and of docs/. {@link Example} says what a block may assume. */
class ExamplesTest {
  @TempDir Path classes;

  @Test
  void everyBlockCompilesAndTheMarkedOnesRun() throws Exception {
    List<Example> examples =
        examplesOf(
            Page.all().stream()
                .filter(page -> !page.path.startsWith(Page.ROOT.resolve("samples")))
                .toList());

    assertThat(errors(examples))
        .as("Declare what a block uses on the line above its fence: <!-- given: Foo foo; -->")
        .isEmpty();
    URL[] path = {classes.toUri().toURL()};
    try (URLClassLoader loader = new URLClassLoader(path, getClass().getClassLoader())) {
      assertThat(examples)
          .filteredOn(example -> example.runs)
          .isNotEmpty()
          .allSatisfy(
              example -> {
                Class<?> type = loader.loadClass(example.className);
                assertThatCode(
                        () -> type.getMethod("run").invoke(type.getConstructor().newInstance()))
                    .as(example.place(1))
                    .doesNotThrowAnyException();
              });
    }
  }

  @Test
  void anErrorNamesItsPageAndLine() {
    String text = "<!-- given: int x; -->\n```java\nnode.setStatus(\"\" + x);\nnode.fly();\n```";

    assertThat(errors(examplesOf(List.of(new Page(Page.ROOT.resolve("page.md"), text)))))
        .singleElement()
        .asString()
        .startsWith("page.md:4: ")
        .contains("fly()");
  }

  private static List<Example> examplesOf(List<Page> pages) {
    return pages.stream()
        .flatMap(page -> page.java.stream().map(block -> Example.of(page, block)))
        .toList();
  }

  private List<String> errors(List<Example> examples) {
    DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
    List<String> options =
        List.of("-proc:none", "-cp", System.getProperty("java.class.path"), "-d", "" + classes);
    ToolProvider.getSystemJavaCompiler().getTask(null, null, found, options, null, examples).call();
    return found.getDiagnostics().stream()
        .filter(each -> each.getKind() == Diagnostic.Kind.ERROR)
        .map(
            each ->
                (each.getSource() instanceof Example example
                        ? example.place(each.getLineNumber())
                        : "")
                    + ": "
                    + each.getMessage(Locale.ROOT))
        .toList();
  }
}
