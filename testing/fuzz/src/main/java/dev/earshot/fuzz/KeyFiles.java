package dev.earshot.fuzz;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.sim.Simulation;
import java.io.IOException;
import java.util.List;

/** The files that hold keys, identities and trusted keys, and the same texts as settings. */
final class KeyFiles implements Target {
  private final ScratchFile file = new ScratchFile();

  @Override
  public List<byte[]> seeds() {
    String identity = Keys.newIdentity();
    return List.of(
        ("# ours\n" + Keys.newNetworkKey() + "\r\n" + Keys.newNetworkKey()).getBytes(UTF_8),
        identity.getBytes(UTF_16),
        (Keys.publicKeyOf(identity) + " alice\n").getBytes(UTF_8));
  }

  /** The start is made to fail before a passphrase is stretched, which would take all the time. */
  @Override
  public void feed(byte[] input) throws IOException {
    String path = file.with(input).toString();
    String text = new String(input, UTF_8);
    start(builder().set("identity.file", path));
    start(builder().set("trust.file", path));
    start(builder().set("trust.peer.a", text));
    start(builder().set("key.accept", text));
    if (text.lines().allMatch(line -> line.length() < 16 || line.matches("#.*|e[ksp]\\d_.*"))) {
      start(builder().set("key.file", path));
    }
  }

  private static Earshot.Builder builder() {
    return Earshot.builder(Packets.NETWORK).id("node");
  }

  private static void start(Earshot.Builder builder) {
    try {
      Simulation.seeded(1).start(builder).close();
    } catch (IllegalArgumentException refusal) {
      if (!String.valueOf(refusal.getMessage()).matches("(?s)(Bad|The) .*")) {
        throw refusal;
      }
    }
  }
}
