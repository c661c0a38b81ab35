package dev.earshot.cli.common;

import dev.earshot.Earshot;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** A command that joins a network. */
@Command(footerHeading = "%nExamples:%n")
public abstract class NetworkCommand extends Subcommand {

  @Option(
      names = "--network",
      paramLabel = "NAME",
      defaultValue = "${sys:earshot.network:-${env:EARSHOT_NETWORK:-earshot}}",
      description = "The network's name, case-sensitive. Default: EARSHOT_NETWORK, or earshot.")
  protected String network = "earshot";

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "A setting, such as udp.peers=hub.example. Repeatable.")
  List<KeyValue> settings = new ArrayList<>();

  @Option(names = "--json", description = "Print JSON, one object a line.")
  protected boolean json;

  /** Tells whether EARSHOT_ID names this command's node. For a short visit it names an app's. */
  protected boolean takesIdFromEnvironment() {
    return false;
  }

  /** Starts a node, under the default id if it is given none. */
  protected final Session join(@Nullable String id, Map<String, String> overrides) {
    Earshot.Builder builder = Earshot.builder(network);
    if (id != null) {
      builder.id(id);
    } else if (!takesIdFromEnvironment()) {
      builder.set("id", "");
    }
    for (KeyValue setting : settings) {
      if (List.of("id", "network").contains(setting.settingName())) {
        throw new IllegalArgumentException(
            "Give the %1$s with --%1$s, not with --set".formatted(setting.settingName()));
      }
      builder.set(setting.settingName(), setting.value());
    }
    overrides.forEach(builder::set);
    try {
      return new Session(builder.start(), out());
    } catch (IllegalArgumentException e) {
      String message = Objects.requireNonNullElse(e.getMessage(), e.toString());
      throw new IllegalArgumentException(message.replace(" in the builder", " in --set"), e);
    }
  }
}
