package dev.earshot.bench;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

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

  /** Prints the message and ends the program. It returns nothing, but lets a caller throw. */
  public static RuntimeException usage(String message) {
    System.err.println(message);
    System.exit(2);
    return new IllegalArgumentException(message);
  }
}
