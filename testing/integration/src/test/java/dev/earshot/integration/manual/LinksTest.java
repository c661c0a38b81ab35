package dev.earshot.integration.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Follows the links between the project's own files. Other sites are not asked. */
class LinksTest {
  private static final Pattern LINK = Pattern.compile("(?:]\\(|src=\")(?!\\w+:)([^)\"\\s]+)[)\"]");
  private static final Pattern VERSION =
      Pattern.compile(
          "(?:dev\\.earshot:[\\w-]+:|>earshot[\\w-]*</artifactId>\\s*<version>)(\\d[\\w.-]*\\w)");

  @Test
  void everyLinkLeadsToAFileAndAHeading() throws IOException {
    assertThat(Page.all()).isNotEmpty().flatMap(LinksTest::brokenLinks).isEmpty();
  }

  @Test
  void aBrokenLinkIsNamed() {
    String text = "# Top\n[a](#top) [b](#bottom) [c](LICENSE)\n[d](gone.md) [e](README.md#gone)";

    assertThat(brokenLinks(new Page(Page.ROOT.resolve("page.md"), text)))
        .containsExactly("page.md:2: #bottom", "page.md:3: gone.md", "page.md:3: README.md#gone");
  }

  @Test
  void theReadmeListsEveryPageOfTheManual() throws IOException {
    String readme = Files.readString(Page.ROOT.resolve("README.md"));

    assertThat(Page.all())
        .filteredOn(page -> page.path.startsWith(Page.ROOT.resolve("docs")))
        .map(page -> Page.ROOT.relativize(page.path).toString().replace('\\', '/'))
        .isNotEmpty()
        .filteredOn(name -> !readme.contains("](" + name + ")"))
        .as("Pages that need a row in the README's table")
        .isEmpty();
  }

  @Test
  void dependenciesNameTheVersionThatIsBuilt() throws IOException {
    String built = versionsIn(Page.ROOT.resolve("pom.xml")).get(0);

    assertThat(Page.all()).flatMap(page -> versionsIn(page.path)).containsOnly(built);
  }

  private static List<String> versionsIn(Path file) throws IOException {
    return VERSION.matcher(Files.readString(file)).results().map(found -> found.group(1)).toList();
  }

  private static List<String> brokenLinks(Page page) {
    List<String> broken = new ArrayList<>();
    for (Page.Part part : page.prose) {
      LINK.matcher(part.text().replaceAll("`[^`]*`", ""))
          .results()
          .map(link -> link.group(1))
          .filter(target -> !leadsSomewhere(page, target))
          .forEach(target -> broken.add(page.place(part.line()) + ": " + target));
    }
    return broken;
  }

  private static boolean leadsSomewhere(Page from, String target) {
    String[] parts = target.split("#", 2);
    if (parts[0].isEmpty()) {
      return from.anchors().contains(parts[1]);
    }
    Path file = from.path.resolveSibling(parts[0]);
    return Files.exists(file)
        && (parts.length == 1 || Page.read(file).anchors().contains(parts[1]));
  }
}
