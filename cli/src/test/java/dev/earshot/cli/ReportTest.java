package dev.earshot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  private static final String MARKUP = "</script><img src=x onerror=alert(1)><!--{{script}}";
  private static final String AS_TEXT = MARKUP.replace("<", "&lt;").replace(">", "&gt;");

  @TempDir Path folder;
  private Path page;

  @BeforeEach
  void simulate() throws IOException {
    String graph =
        """
        {"nodes": [{"id": "Zoë", "label": "MARKUP"}],
         "links": [{"source": "Zoë", "target": "<u>b"}, {"source": "<U>b", "target": "<u>b"}]}
        """;
    Path file = Files.writeString(folder.resolve("a&lt;.json"), graph.replace("MARKUP", MARKUP));
    page = folder.resolve("report.html");
    Run run =
        Run.of("sim", file.toString(), "--duration=60s", "--bitrate=1000000", "--report=" + page);
    assertThat(run.code()).as(run.err()).isZero();
  }

  @Test
  void thePageHoldsNoMarkupOfTheFileAndLoadsNothing() throws IOException {
    String html = Files.readString(page);

    assertThat(html).contains("Zoë", "default-src 'none'").doesNotContain("<img", "<u>", "<!--");
    assertThat(html.replace("http://www.w3.org/2000/svg", "")).doesNotContain("://");
  }

  @Test
  @Tag("lab")
  void aBrowserShowsLabelsAsTextAndReplaysTheCrash() throws Exception {
    assertThat(shown("t=5&node=onerror"))
        .contains("<h1 id=\"title\">a&amp;lt;.json</h1>", AS_TEXT + " (Zoë): 1 link; its view is")
        .contains("\"&lt;U&gt;b\" and \"&lt;u&gt;b\" are two nodes", "0:05 / 1:00")
        .contains("<h3>False absence</h3>", "<h3>Traffic</h3>", "<h3>Departure</h3>")
        .contains("<h3>Channel load</h3>")
        .doesNotContain("<img", "<u>", "NaN");
    assertThat(shown("t=30")).containsPattern("(0 links|1 link) shown");
  }

  /** Returns the document that Chromium makes of the page, without its scripts. */
  private String shown(String fragment) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                "chromium",
                "--headless",
                "--disable-gpu",
                "--disable-background-networking",
                "--disable-component-update",
                "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--user-data-dir=" + folder.resolve("profile"),
                "--dump-dom",
                page.toUri() + "#" + fragment));
    if (System.getProperty("user.name").equals("root")) {
      command.add("--no-sandbox");
    }
    Path dom = folder.resolve("dom");
    Process chromium =
        new ProcessBuilder(command)
            .redirectOutput(dom.toFile())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try {
      assertThat(chromium.waitFor(2, MINUTES)).isTrue();
    } finally {
      chromium.destroy();
    }
    return Files.readString(dom, UTF_8).replaceAll("(?s)<script.*?</script>", "");
  }
}
