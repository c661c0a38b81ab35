package dev.earshot.cli.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.earshot.Keys;
import dev.earshot.cli.common.Exit;
import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.Subcommand;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code earshot keygen}. */
public @Command(
    name = "keygen",
    description = "Print a new value for the setting key, or for identity.",
    footer = {
      "%nExamples:",
      "  export EARSHOT_KEY=$(earshot keygen)",
      "  earshot keygen --out network.key             for --set key.file=network.key",
      "  earshot keygen --identity --out alice.key    prints the key that peers trust"
    }) final class KeygenCommand extends Subcommand {

  @Option(
      names = "--identity",
      description = "Make one node's signing key. Its public key goes to standard error.")
  boolean identity;

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Write the secret to a new file, for you alone, and print only a public key.")
  @Nullable Path file;

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Override
  public Integer call() throws IOException {
    String secret = identity ? Keys.newIdentity() : Keys.newNetworkKey();
    String publicKey = identity ? Keys.publicKeyOf(secret) : null;
    if (file != null) {
      write(file, (identity ? "# Public key: " + publicKey + "\n" : "") + secret + "\n");
    }
    if (json) {
      Json result =
          file == null
              ? new Json().put(identity ? "identity" : "key", secret)
              : new Json().put("file", file.toString());
      out().println(publicKey == null ? result : result.put("publicKey", publicKey));
    } else if (file == null) {
      out().println(secret);
      if (publicKey != null) {
        err().println("Public key: " + publicKey);
      }
    } else if (publicKey != null) {
      out().println(publicKey);
    }
    return Exit.OK;
  }

  private static void write(Path file, String text) throws IOException {
    FileAttribute<?>[] ownerOnly =
        file.getFileSystem().supportedFileAttributeViews().contains("posix")
            ? new FileAttribute<?>[] {
              PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"))
            }
            : new FileAttribute<?>[0];
    FileChannel channel;
    try {
      channel = FileChannel.open(file, Set.of(CREATE_NEW, WRITE), ownerOnly);
    } catch (FileAlreadyExistsException e) {
      throw new IllegalArgumentException(file + " exists, and no key is written over a file", e);
    }
    try (channel) {
      channel.write(UTF_8.encode(text));
      channel.force(true);
    } catch (IOException e) {
      Files.delete(file);
      throw new IOException(file + ": " + e.getMessage(), e);
    }
  }
}
