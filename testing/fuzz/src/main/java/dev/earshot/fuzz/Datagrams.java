package dev.earshot.fuzz;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import dev.earshot.Earshot;
import dev.earshot.sim.Simulation;
import dev.earshot.toolkit.wire.Wire;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Datagrams from a stranger, to a node with a key and one without: the envelope, the seal and link
 * sensing.
 *
 * <pre>
 * input = (length 1 | datagram)...
 * </pre>
 */
final class Datagrams implements Target {
  private static final String KEY = "ek1_AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8";
  private static final int SHARED_BYTES = 32 << 10;

  private final ByteArrayOutputStream said = new ByteArrayOutputStream();
  private @Nullable Simulation shared;

  @Override
  public List<byte[]> seeds() {
    List<byte[]> seeds = new ArrayList<>();
    for (String key : List.of("none", KEY)) {
      Simulation sim = twoNodes();
      ByteArrayOutputStream all = new ByteArrayOutputStream();
      sim.tap(
          (from, datagram) -> {
            if (from.equals("stranger")) {
              all.write(datagram.remaining());
              all.writeBytes(Packets.bytesOf(datagram));
            }
          });
      sim.link("stranger", key.equals(KEY) ? "keyed" : "open");
      Earshot stranger = sim.start(node("stranger", key));
      sim.run(ofSeconds(1));
      stranger.close();
      seeds.add(all.toByteArray());
    }
    return seeds;
  }

  @Override
  public void feed(byte[] input) {
    Simulation sim = twoNodes();
    inject(sim, input, new ByteArrayOutputStream());
    sim.run(ofSeconds(9));
  }

  @Override
  public void feedNext(byte[] input) {
    Simulation sim = shared;
    if (sim == null) {
      sim = twoNodes();
      shared = sim;
      said.reset();
    }
    inject(sim, input, said);
    if (said.size() > SHARED_BYTES) {
      shared = null;
      sim.run(ofSeconds(9));
    }
  }

  @Override
  public byte[] standalone(byte[] last) {
    return said.toByteArray();
  }

  private static void inject(Simulation sim, byte[] input, ByteArrayOutputStream log) {
    for (ByteBuffer in = ByteBuffer.wrap(input); in.hasRemaining(); ) {
      byte[] bytes = Wire.getBytes(in, Math.min(Wire.getByte(in), in.remaining()));
      log.write(bytes.length);
      log.writeBytes(bytes);
      ByteBuffer datagram = Packets.tagged(ByteBuffer.wrap(bytes));
      sim.inject("stranger", "open", datagram);
      sim.inject("stranger", "keyed", datagram);
      sim.run(ofMillis(bytes.length < Packets.HEADER ? 0 : 10));
    }
  }

  private static Simulation twoNodes() {
    Simulation sim = Simulation.seeded(1);
    sim.start(node("open", "none"));
    sim.start(node("keyed", KEY));
    return sim;
  }

  private static Earshot.Builder node(String id, String key) {
    return Earshot.builder(Packets.NETWORK).id(id).set("key", key);
  }
}
