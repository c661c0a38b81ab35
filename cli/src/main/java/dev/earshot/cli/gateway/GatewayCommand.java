package dev.earshot.cli.gateway;

import dev.earshot.cli.common.Exit;
import dev.earshot.cli.common.NetworkCommand;
import dev.earshot.cli.common.Session;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs a node for as long as standard input is open. */
@Command(
    name = "gateway",
    description = {
      "Run a node that a program in any language drives by JSON-RPC 2.0.",
      "It reads calls from standard input, and writes answers and events to standard output, one"
          + " a line. The end of input says goodbye. docs/reference/gateway.md has the methods."
    },
    footer = {
      "  echo '{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"lookup\",\"params\":{\"key\":\"map\"}}' |",
      "    earshot gateway --network festival"
    })
public final class GatewayCommand extends NetworkCommand {
  @Option(
      names = "--id",
      paramLabel = "ID",
      description = "The node's id. Default: the host's name with a random suffix.")
  @Nullable String id;

  @Override
  protected boolean takesIdFromEnvironment() {
    return true;
  }

  @Override
  public Integer call() {
    try (Session session = join(id, Map.of())) {
      // System.out would hide that the reader has gone.
      new Gateway(session.node(), new FileOutputStream(FileDescriptor.out)).serve(System.in);
    }
    return Exit.OK;
  }
}
