package dev.earshot.integration.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.earshot.integration.manual.Catalogue;
import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Every name that a release's own code shows to scripts and dashboards is still there. */
@Tag("release")
@ParameterizedClass
@MethodSource("dev.earshot.integration.release.Build#releases")
class NamesTest {
  private static final int FAULT_FOUND = 3;

  private final Lab lab = new Lab();
  private final Host host = lab.host("here").plug("lan", "10.9.0.1/24");
  private final Build release;

  NamesTest(Build release) {
    this.release = release;
  }

  @AfterEach
  void close() {
    lab.close();
  }

  @Test
  void settingsAndMeters() {
    List<String> released = release.app(host, Catalogue.class, List.of()).finish(0);

    assertThat(released)
        .contains("setting udp.port", "setting presence=bloom", "gauge earshot.links")
        .contains("meter earshot.dropped{reason=key}")
        .isSubsetOf(Build.TODAY.app(host, Catalogue.class, List.of()).finish(0));
  }

  @Test
  void commandsAndFlags() {
    assertThat(release.app(host, Flags.class, List.of()).finish(0))
        .contains("-V", "--version", "node --json", "share get --to")
        .isSubsetOf(Build.TODAY.app(host, Flags.class, List.of()).finish(0));
  }

  @Test
  void jsonFields(@TempDir Path before, @TempDir Path after) throws IOException {
    Program peer =
        release.command(
            lab.host("peer").plug("lan", "10.9.0.2/24"),
            "node --id peer --status open --publish map=north".split(" "));
    peer.await("its start", () -> !peer.err.isEmpty());

    assertThat(fields(release, before))
        .as("Each list has an item, so that the fields of its items show")
        .noneMatch(field -> field.endsWith(" empty"))
        .contains("who /peers/*/address text", "sim /runs/*/delays/route/seen number")
        .isSubsetOf(fields(Build.TODAY, after));
  }

  /** Runs each command that prints JSON, and returns the path and type of every value. */
  private Set<String> fields(Build build, Path folder) throws IOException {
    Map<String, String> commands = new LinkedHashMap<>();
    commands.put("keygen", "keygen");
    commands.put("identity", "keygen --identity");
    commands.put("key file", "keygen --identity --out " + folder.resolve("key"));
    commands.put("plan", "plan --nodes 20 --density 3");
    commands.put("sim", "sim --nodes 8 --quiet --exercise lookup,status,broadcast,route");
    commands.put("who", "who --wait 3s");
    commands.put("lookup", "lookup map");
    commands.put("doctor", "doctor --id peer");
    Set<String> fields = new TreeSet<>();
    for (Map.Entry<String, String> command : commands.entrySet()) {
      Program program = build.command(host, (command.getValue() + " --json").split(" "));
      addFields(command.getKey(), program.finish(0, FAULT_FOUND).get(0), fields);
    }
    addFields("node", lineWith("open", build.command(host, "node", "--json")), fields);
    addFields(
        "watch",
        lineWith("north", build.command(host, "lookup", "map", "--watch", "--json")),
        fields);
    return fields;
  }

  private static String lineWith(String text, Program endless) {
    endless.awaitOutput(text);
    endless.kill();
    return endless.out.stream().filter(line -> line.contains(text)).findFirst().orElseThrow();
  }

  /** A null counts as a name alone, since its type does not show. */
  private static void addFields(String command, String json, Set<String> fields)
      throws IOException {
    try (JsonParser in = new JsonFactory().createParser(json)) {
      JsonToken previous = null;
      for (JsonToken token = in.nextToken(); token != null; token = in.nextToken()) {
        String path =
            command
                + " "
                + in.getParsingContext().pathAsPointer().toString().replaceAll("/\\d+", "/*");
        switch (token) {
          case FIELD_NAME -> fields.add(path);
          case VALUE_STRING -> fields.add(path + " text");
          case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> fields.add(path + " number");
          case VALUE_TRUE, VALUE_FALSE -> fields.add(path + " boolean");
          default -> {}
        }
        if (previous == JsonToken.START_ARRAY && token == JsonToken.END_ARRAY) {
          fields.add(path + " empty");
        }
        previous = token;
      }
    }
  }
}
