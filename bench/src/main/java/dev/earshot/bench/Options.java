package dev.earshot.bench;

import dev.earshot.sim.Topology;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;

/** A study's arguments, each written as {@code --name value}. */
public final class Options {
  private final Map<String, String> values = new HashMap<>();

  /** Reads the arguments. A name that is not among the known ends the program with a message. */
  public Options(String[] args, String... known) {
    for (int i = 0; i < args.length; i += 2) {
      if (!List.of(known).contains(args[i]) || i + 1 == args.length) {
        throw usage("Cannot use " + args[i] + ". Each of these takes a value: " + List.of(known));
      }
      values.put(args[i], args[i + 1]);
    }
  }

  public Optional<String> text(String name) {
    return Optional.ofNullable(values.get(name));
  }

  public int integer(String name, int defaultValue) {
    String text = text(name).orElse("" + defaultValue);
    if (!text.matches("\\d{1,9}")) {
      throw usage(name + " takes a whole number, not " + text);
    }
    return Integer.parseInt(text);
  }

  /** Returns the seeds that {@code --first-seed} and {@code --seeds} choose, and prints them. */
  public List<Long> seeds(int defaultFirst, int defaultCount) {
    return seeds(defaultFirst, defaultCount, "mean (least–greatest)");
  }

  /** Does the same for a study that sums its seeds up in another way, which the legend names. */
  public List<Long> seeds(int defaultFirst, int defaultCount, String legend) {
    long first = integer("--first-seed", defaultFirst);
    int count = integer("--seeds", defaultCount);
    if (count == 0) {
      throw usage("--seeds takes 1 or more");
    }
    System.out.println(
        count == 1
            ? "Seed " + first
            : "Seeds " + first + " to " + (first + count - 1) + ": " + legend);
    return LongStream.range(first, first + count).boxed().toList();
  }

  /** Returns the choices that the option lists, with commas between them, or else all. */
  public List<String> someOf(String name, List<String> all) {
    List<String> some = text(name).map(text -> List.of(text.split(",", -1))).orElse(all);
    if (!all.containsAll(some)) {
      throw usage(name + " takes some of " + all + ", not " + some);
    }
    return some;
  }

  /** Tells whether {@code --case}, a regular expression, is absent or found in the name. */
  public boolean selectsCase(String name) {
    return name.matches(".*(" + text("--case").orElse("") + ").*");
  }

  /** Returns the network in the file that {@code --topology} names. */
  public Optional<Topology> topology() {
    return text("--topology").map(Options::read);
  }

  private static Topology read(String file) {
    try {
      return Topology.read(Path.of(file));
    } catch (IOException | IllegalArgumentException e) {
      throw usage("Cannot read the topology: " + e.getMessage());
    }
  }

  /** Prints the message and ends the program. It returns nothing, but lets a caller throw. */
  public static RuntimeException usage(String message) {
    System.err.println(message);
    System.exit(2);
    return new IllegalArgumentException(message);
  }
}
