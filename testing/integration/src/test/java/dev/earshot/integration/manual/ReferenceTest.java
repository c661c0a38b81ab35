package dev.earshot.integration.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Holds docs/reference/settings.md to the code. A failure says which rows to add, change or remove.
 */
class ReferenceTest {
  private static final Page REFERENCE = Page.read(Page.ROOT.resolve("docs/reference/settings.md"));
  private static Catalogue code;

  @BeforeAll
  static void readTheCode() throws IOException {
    code = new Catalogue();
  }

  @Test
  void listsEverySettingWithItsDefaultAndValues() {
    assertNone(settingEdits(REFERENCE));
  }

  @Test
  void listsEveryMeterWithItsKindAndTags() {
    assertNone(meterEdits(REFERENCE));
  }

  @Test
  void theMetadataForSpringNamesEverySetting() throws IOException {
    String metadata =
        Files.readString(
            Page.ROOT.resolve(
                "extras/spring-boot/src/main/resources/META-INF/spring-configuration-metadata.json"));

    assertThat(
            Pattern.compile("\"name\": \"earshot\\.([^\"]+)\", \"type\"")
                .matcher(metadata)
                .results())
        .map(found -> found.group(1))
        .filteredOn(name -> !name.equals("enabled") && !name.startsWith("service."))
        .containsExactlyInAnyOrderElementsOf(
            code.defaults.keySet().stream().map(key -> key.replaceFirst("\\.ID$", "")).toList());
  }

  @Test
  void aStalePageGetsItsEdits() {
    Page stale =
        new Page(
            REFERENCE.path,
            """
            | Setting | Default | Values | Meaning |
            | `rigs.copies` | `4` | 1 to 100 | Wrong |
            | `rigs.colour` | `red` | | Gone |

            | Meter | Kind | Meaning |
            | `earshot.links` | counter | Wrong |
            | `earshot.errors` | counter | By `source`: `listener` |
            | `earshot.dropped{reason=boredom}` | counter | Gone |
            """);

    assertThat(settingEdits(stale))
        .contains(
            "change to: | `rigs.copies` | `5` | 1 to 100 | … |",
            "add: | `udp.port` | `24865` | 1 to 65535 | … |",
            "remove: rigs.colour");
    assertThat(meterEdits(stale))
        .contains(
            "change to: | `earshot.links` | gauge | … |",
            "name the tag `protocol` in the row of earshot.errors",
            "add: | `earshot.dropped{reason=empty}` | counter | … |",
            "remove: earshot.dropped{reason=boredom}");
  }

  private static void assertNone(List<String> edits) {
    assertThat(edits)
        .withFailMessage("In docs/reference/settings.md:%n%s", String.join("\n", edits))
        .isEmpty();
  }

  private static List<String> settingEdits(Page page) {
    List<List<String>> rows = page.rowsUnder("Setting");
    List<String> edits = removals(rows, code.defaults.keySet());
    code.defaults.forEach(
        (key, text) -> {
          String standard = text.isEmpty() ? "" : "`" + text.replaceFirst("\\.0$", "") + "`";
          Set<String> values = new TreeSet<>(Catalogue.valuesOf(key));
          if (key.equals("transport")) {
            values.remove("none"); // Accepted only where the builder has a transport.
          }
          String wanted =
              "| `%s` | %s | %s | … |".formatted(key, standard, String.join(", ", values));
          List<String> row = find(rows, key);
          if (row.isEmpty()) {
            edits.add("add: " + wanted);
          } else if (!row.get(1).equals(standard)
              || !(values.isEmpty() || values.equals(Set.of(plain(row.get(2)).split(", "))))) {
            edits.add("change to: " + wanted);
          }
        });
    return edits;
  }

  /** A meter has one row, or one for each value of its tag. */
  private static List<String> meterEdits(Page page) {
    List<List<String>> rows = page.rowsUnder("Meter");
    Set<String> known = new TreeSet<>(code.series);
    known.addAll(code.kinds.keySet());
    Set<String> edits = new TreeSet<>(removals(rows, known));
    for (String series : code.series) {
      List<String> words = List.of(series.split("[{=,}]"));
      String name = words.get(0);
      boolean byTag = rows.stream().anyMatch(row -> row.get(0).startsWith("`" + name + "{"));
      String title = byTag ? series : name;
      String wanted = "| `%s` | %s | … |".formatted(title, code.kinds.get(name));
      List<String> row = find(rows, title);
      if (row.isEmpty()) {
        edits.add("add: " + wanted);
      } else if (!row.get(1).equals(code.kinds.get(name))) {
        edits.add("change to: " + wanted);
      } else if (!byTag) {
        // The caches are named once, in the row of their size.
        String text =
            row.get(2) + (name.contains(".cache.") ? find(rows, "earshot.cache.size") : "");
        words.stream()
            .skip(1)
            .filter(word -> !text.contains("`" + word + "`"))
            .forEach(word -> edits.add("name the tag `" + word + "` in the row of " + name));
      }
    }
    return List.copyOf(edits);
  }

  /** Returns an edit for each row that names nothing, or repeats an earlier one. */
  private static List<String> removals(List<List<String>> rows, Set<String> known) {
    Set<String> unlisted = new TreeSet<>(known);
    List<String> edits = new ArrayList<>();
    for (List<String> row : rows) {
      if (!unlisted.remove(plain(row.get(0)))) {
        edits.add("remove: " + plain(row.get(0)));
      }
    }
    return edits;
  }

  private static List<String> find(List<List<String>> rows, String name) {
    return rows.stream().filter(row -> plain(row.get(0)).equals(name)).findAny().orElse(List.of());
  }

  private static String plain(String cell) {
    return cell.replace("`", "");
  }
}
