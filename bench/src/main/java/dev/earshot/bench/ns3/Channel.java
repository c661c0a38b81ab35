package dev.earshot.bench.ns3;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.earshot.bench.Options;
import dev.earshot.bench.air.Trial;
import dev.earshot.sim.Position;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A running ns-3. {@code channel.cc} describes the commands. */
final class Channel implements AutoCloseable {
  static final int ALL = -1;
  static final long UNCOUNTED = -1;

  record AodvCounts(long delivered, long routingPackets, long routingBytes) {}

  record Arrival(long nanos, int to, int from, long id) {}

  private final Process process;
  private final PrintWriter commands;
  private final BufferedReader answers;

  Channel(Path program, Trial.Setup setup) {
    Stream<Object> command =
        Stream.of(program, setup.nodes(), modeOf(setup.rate()), Trial.RANGE_METRES, setup.seed());
    try {
      process =
          new ProcessBuilder(command.map(Object::toString).toList())
              .redirectError(ProcessBuilder.Redirect.INHERIT)
              .start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    commands = new PrintWriter(process.outputWriter(US_ASCII));
    answers = process.inputReader(US_ASCII);
  }

  private static String modeOf(int bitsPerSecond) {
    return switch (bitsPerSecond) {
      case 1_000_000 -> "DsssRate1Mbps";
      case 2_000_000 -> "DsssRate2Mbps";
      case 5_500_000 -> "DsssRate5_5Mbps";
      case 11_000_000 -> "DsssRate11Mbps";
      default -> throw Options.usage("On 802.11b, --rate is 1000000, 2000000, 5500000 or 11000000");
    };
  }

  void send(long nanos, int from, int to, long id, int bytes) {
    commands.println("send " + nanos + " " + from + " " + to + " " + id + " " + bytes);
  }

  void place(int node, Position position) {
    commands.println("place " + node + " " + position.x() + " " + position.y());
  }

  void installAodv() {
    commands.println("aodv");
  }

  void sendByAodv(long nanos, int from, int to, long id, int bytes) {
    commands.println("data " + nanos + " " + from + " " + to + " " + id + " " + bytes);
  }

  AodvCounts aodvCounts() {
    commands.println("count");
    commands.flush();
    String[] words = nextLine().split(" ", -1);
    return new AodvCounts(
        Long.parseLong(words[0]), Long.parseLong(words[1]), Long.parseLong(words[2]));
  }

  List<Arrival> runUntil(long nanos) {
    commands.println("run " + nanos);
    commands.flush();
    List<Arrival> arrivals = new ArrayList<>();
    for (String line = nextLine(); !line.isEmpty(); line = nextLine()) {
      String[] words = line.split(" ", -1);
      arrivals.add(
          new Arrival(
              Long.parseLong(words[0]),
              Integer.parseInt(words[1]),
              Integer.parseInt(words[2]),
              Long.parseLong(words[3])));
    }
    return arrivals;
  }

  private String nextLine() {
    try {
      String line = answers.readLine();
      if (line == null) {
        throw new IOException("ns-3 ended with status " + process.onExit().join().exitValue());
      }
      return line;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
