package dev.earshot.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.earshot.lab.Await;
import dev.earshot.lab.Browser;
import dev.earshot.lab.Browser.Tab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  private static final String MARKUP = "</script><img src=x onerror=alert(1)><!--{{script}}";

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
  void theTrafficPlotHasTheMeanOfTheTable() throws IOException {
    Run run =
        Run.of("sim", "--nodes=4", "--crashes=0", "--duration=200s", "--json", "--report=" + page);
    double table = Double.parseDouble(firstGroup("\"bytesPerSecond\":([\\d.]+)", run.out()));
    String html = Files.readString(page);
    String curve = firstGroup("\"traffic\":\\[([^]]*)", html);
    double warmUpShare = Double.parseDouble(firstGroup("\"warmUp\":([\\d.]+)", html)) / 200;
    String[] samples = curve.split(",", -1);

    assertThat(
            Stream.of(samples)
                .skip(Math.round(warmUpShare * samples.length))
                .mapToDouble(Double::parseDouble)
                .average()
                .orElseThrow())
        .isCloseTo(table, withinPercentage(0.7));
  }

  private static String firstGroup(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().findFirst().orElseThrow().group(1);
  }

  @Test
  @Tag("lab")
  void aBrowserShowsLabelsAsTextAndTheMapCanBeUsed() throws IOException {
    try (Browser browser = new Browser()) {
      Tab tab = browser.open(page.toUri() + "#t=5&node=onerror");
      tab.awaitTexts("#title", "a&lt;.json");
      assertThat(tab.texts("#status").get(0)).startsWith(MARKUP + " (Zoë): 1 link; its view is");
      assertThat(tab.texts("h3")).contains("False absence", "Traffic", "Departure", "Channel load");
      assertThat(tab.texts("li").toString()).contains("\"<U>b\" and \"<u>b\" are two nodes");
      assertThat(tab.evaluate("return document.querySelector('img, u, [d*=NaN]')")).isNull();
      linksAndPlayMoveTheClock(tab);
      aNodeStaysPicked(tab);
      theMapIsDraggedAndZoomedAndFindBringsANodeBack(tab);
      aPhoneShowsFourVariantsWhole(tab);
    }
  }

  private void linksAndPlayMoveTheClock(Tab tab) {
    for (String[] link : new String[][] {{"30s", "0:30"}, {"0:12", "0:12"}, {"0.75m", "0:45"}}) {
      tab.visit(page.toUri() + "#t=" + link[0]);
      tab.awaitTexts("#clock", link[1] + " / 1:00");
    }
    tab.visit(page.toUri() + "#t=noon");
    tab.awaitTexts("#unfound", "“noon” is no time. Write 90, 90s or 1:30.");
    tab.visit(page.toUri() + "#t=56");
    tab.awaitTexts("#clock", "0:56 / 1:00");
    tab.click("#play", 1);
    tab.awaitTexts("#clock", "0:59 / 1:00");
    tab.awaitTexts("#play", "Play");
  }

  private void aNodeStaysPicked(Tab tab) {
    tab.drag(x(tab, "<U>b"), y(tab, "<U>b"), x(tab, "<U>b"), y(tab, "<U>b"));
    tab.click("#title", 1);
    assertThat(tab.texts("#status").get(0)).startsWith("<U>b: ");
    tab.tap(x(tab, "<u>b"), y(tab, "<u>b"));
    Await.until("the tap", () -> tab.texts("#status").get(0).startsWith("<u>b: "));
  }

  private void theMapIsDraggedAndZoomedAndFindBringsANodeBack(Tab tab) {
    int x = x(tab, "<u>b");
    int y = y(tab, "<u>b");
    int span = Math.abs(x(tab, "<U>b") - x);
    tab.drag(x, y, x + 40, y + 10);
    assertThat(List.of(x(tab, "<u>b"), y(tab, "<u>b"))).containsExactly(x + 40, y + 10);
    tab.zoomByWheel(x, y);
    awaitSpan(tab, 1.25 * span);
    tab.pinch(x, y, 30, 120);
    awaitSpan(tab, 5.0 * span);
    assertThat(x(tab, "<U>b") < 0 || x(tab, "<U>b") > 1100).as("out of view").isTrue();

    tab.evaluate("document.getElementById('find').select()");
    tab.type("<U>b");
    assertThat(tab.texts("#status").get(0)).startsWith("<U>b: ");
    assertThat(x(tab, "<U>b")).isBetween(40, 620);
    tab.type("x");
    tab.awaitTexts("#unfound", "No node matches “<U>bx”.");
  }

  private void aPhoneShowsFourVariantsWhole(Tab tab) throws IOException {
    Path wide = folder.resolve("wide.html");
    Run.of(
        "sim",
        "--nodes=4",
        "--duration=60s",
        "--compare=presence=phase,bloom",
        "--compare=beacon.interval=1s,2s",
        "--report=" + wide);
    tab.visit(wide.toUri().toString());
    for (int width : new int[] {1100, 360}) {
      tab.resize(width, 700);
      tab.evaluate("document.getElementById('figures').scrollIntoView()");
      tab.photograph("report-" + width);
      assertThat(tab.texts("#table tr:first-child th")).hasSize(5);
      String overflow =
          "return [...document.querySelectorAll('html, .scroll')].some(e => e.scrollWidth > e.clientWidth)";
      assertThat(tab.evaluate(overflow)).isEqualTo(false);
    }
  }

  private static void awaitSpan(Tab tab, double span) {
    Await.until(
        "a span of " + span, () -> Math.abs(Math.abs(x(tab, "<U>b") - x(tab, "<u>b")) - span) < 10);
  }

  private static int x(Tab tab, String node) {
    return place(tab, node, 0, "left");
  }

  private static int y(Tab tab, String node) {
    return place(tab, node, 1, "top");
  }

  /** Returns where in the window a node is drawn. */
  private static int place(Tab tab, String node, int axis, String edge) {
    String script =
        "return Math.round(map.points[data.names.indexOf(arguments[0])][arguments[1]]"
            + " + map.canvas.getBoundingClientRect()[arguments[2]])";
    return ((Number) tab.evaluate(script, node, axis, edge)).intValue();
  }
}
