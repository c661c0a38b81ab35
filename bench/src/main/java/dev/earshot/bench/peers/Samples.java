package dev.earshot.bench.peers;

import static java.nio.file.StandardOpenOption.APPEND;

import dev.earshot.bench.Summary;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** All that a run has measured. Each sample goes to a file at once, so a broken run keeps them. */
final class Samples {
  private static final String HEAD = "contender,network,loss,measure,value";

  record Key(Contender contender, Network network, int loss, Measure measure) {}

  private final Path file;
  private final Map<Key, Summary> values = new HashMap<>();

  private Samples(Path file) {
    this.file = file;
  }

  static Samples create(Path file) throws IOException {
    Files.writeString(file, HEAD + "\n");
    return new Samples(file);
  }

  static Samples read(Path file) throws IOException {
    Samples samples = new Samples(file);
    List<String> lines = Files.readAllLines(file);
    if (lines.isEmpty() || !lines.get(0).equals(HEAD)) {
      throw new IOException(file + " does not begin with " + HEAD);
    }
    for (int i = 1; i < lines.size(); i++) {
      String[] cells = lines.get(i).split(",", -1);
      try {
        Key key =
            new Key(
                Contender.valueOf(cells[0]),
                Network.valueOf(cells[1]),
                Integer.parseInt(cells[2]),
                Measure.valueOf(cells[3]));
        samples.keep(key, Double.parseDouble(cells[4]));
      } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
        throw new IOException("%s, line %d, is no sample".formatted(file, i + 1), e);
      }
    }
    return samples;
  }

  synchronized void add(Key key, double value) {
    keep(key, value);
    String line =
        String.format(
            Locale.ROOT,
            "%s,%s,%d,%s,%.4f\n",
            key.contender,
            key.network,
            key.loss,
            key.measure,
            value);
    try {
      Files.writeString(file, line, APPEND);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  synchronized Summary of(Contender contender, Network network, int loss, Measure measure) {
    return values.getOrDefault(new Key(contender, network, loss, measure), new Summary());
  }

  private void keep(Key key, double value) {
    values.computeIfAbsent(key, unused -> new Summary()).add(value);
  }
}
