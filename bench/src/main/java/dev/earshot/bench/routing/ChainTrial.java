package dev.earshot.bench.routing;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;

import dev.earshot.Earshot;
import dev.earshot.Messages;
import dev.earshot.NodeId;
import dev.earshot.bench.Mesh;
import dev.earshot.sim.Simulation;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;

/** Nodes in a line, with every module at its default. The first hands over all messages at once. */
final class ChainTrial {
  /** With a bit rate above 0, the links share a medium. */
  record Setup(
      int hops, double loss, int datagram, int bitRate, int sends, int broadcasts, int bytes) {}

  /** Faults are messages that came twice or damaged, and sends that came out of order. */
  record Result(double delivery, int faults, double seconds, double bytesPerPayloadByte) {}

  private final Setup setup;
  private final Mesh mesh;
  private final Simulation sim;
  private int arrived;
  private int faults;

  ChainTrial(Setup setup, long seed) {
    this.setup = setup;
    mesh = new Mesh(seed);
    sim = mesh.sim;
    sim.maxDatagram(setup.datagram());
    if (setup.bitRate() > 0) {
      sim.sharedMedium(setup.bitRate());
    }
    mesh.startChain("n", setup.hops(), setup.loss());
    for (Earshot node : mesh.nodes()) {
      listen(node, "all");
      listen(node, "one");
    }
  }

  Result run() {
    sim.run(ofSeconds(20));
    Instant start = sim.now();
    long bytes = sim.bytesSent();
    Messages first = mesh.node("n0").messages();
    for (int i = 0; i < setup.broadcasts(); i++) {
      var unused = first.broadcast("all", payload(i));
    }
    for (int i = 0; i < setup.sends(); i++) {
      var unused = first.send(NodeId.of("n" + setup.hops()), "one", payload(i));
    }
    int wanted = setup.sends() + setup.broadcasts() * setup.hops();
    sim.runUntil(() -> arrived == wanted, ofMinutes(3));
    double seconds = mesh.secondsSince(start);
    double useful = (double) (setup.sends() + setup.broadcasts()) * setup.bytes() * setup.hops();
    double cost = (sim.bytesSent() - bytes) / useful;
    sim.run(ofSeconds(90));
    return new Result((double) arrived / wanted, faults, seconds, cost);
  }

  private void listen(Earshot node, String topic) {
    BitSet seen = new BitSet();
    node.messages()
        .onMessage(
            topic,
            message -> {
              int number = ByteBuffer.wrap(message.payload()).getInt();
              if (seen.get(number)
                  || (topic.equals("one") && number < seen.length())
                  || !Arrays.equals(message.payload(), payload(number))) {
                faults++;
              } else {
                arrived++;
              }
              seen.set(number);
            });
  }

  private byte[] payload(int number) {
    byte[] payload = new byte[setup.bytes()];
    new SplittableRandom(number).nextBytes(payload);
    return ByteBuffer.wrap(payload).putInt(number).array();
  }
}
