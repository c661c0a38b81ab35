package dev.earshot.cli.gateway;

import dev.earshot.NodeId;
import dev.earshot.spi.Text;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The named parameters of a call. One that is null counts as left out. */
final class Params {
  /** Ten years, which no clock overflows on. */
  private static final double MAX_SECONDS = 315_360_000;

  private final Map<?, ?> values;

  Params(Map<?, ?> values) {
    this.values = values;
  }

  boolean has(String name) {
    return values.get(name) != null;
  }

  String text(String name) {
    return required(name, optionalText(name));
  }

  Optional<String> optionalText(String name) {
    return get(name, String.class, "a string");
  }

  NodeId peer(String name) {
    return NodeId.of(text(name));
  }

  boolean flag(String name) {
    return get(name, Boolean.class, "true or false").orElse(false);
  }

  int integer(String name) {
    return required(name, optionalInteger(name));
  }

  Optional<Integer> optionalInteger(String name) {
    return number(name)
        .map(
            number -> {
              if (number != number.intValue()) {
                throw wrong(name, "a whole number of 32 bits");
              }
              return number.intValue();
            });
  }

  Optional<Double> number(String name) {
    return get(name, BigDecimal.class, "a number").map(BigDecimal::doubleValue);
  }

  Optional<Duration> seconds(String name) {
    return number(name)
        .map(
            seconds -> {
              if (Math.abs(seconds) > MAX_SECONDS) {
                throw wrong(name, "a number of seconds, of ten years at most");
              }
              return Duration.ofNanos(Math.round(seconds * 1e9));
            });
  }

  List<String> texts(String name) {
    List<?> items = get(name, List.class, "a list of strings").orElse(List.of());
    if (!items.stream().allMatch(String.class::isInstance)) {
      throw wrong(name, "a list of strings");
    }
    return items.stream().map(String.class::cast).toList();
  }

  Map<String, String> textsByKey(String name) {
    Map<String, String> texts = new LinkedHashMap<>();
    Map<?, ?> fields = get(name, Map.class, "an object of strings").orElse(Map.of());
    for (Map.Entry<?, ?> field : fields.entrySet()) {
      if (!(field.getValue() instanceof String text)) {
        throw wrong(name, "an object of strings");
      }
      texts.put(String.valueOf(field.getKey()), text);
    }
    return texts;
  }

  byte[] base64(String name) {
    String text = text(name);
    try {
      return Base64.getDecoder().decode(text);
    } catch (IllegalArgumentException e) {
      throw wrong(name, "Base64");
    }
  }

  /** Throws unless all its names are among these. */
  void checkAmong(List<String> known) {
    for (Object name : values.keySet()) {
      if (!known.contains(name)) {
        throw new IllegalArgumentException(
            "There is no parameter %s; it takes %s"
                .formatted(
                    Text.quote(String.valueOf(name)),
                    known.isEmpty() ? "none" : String.join(", ", known)));
      }
    }
  }

  private static <T> T required(String name, Optional<T> value) {
    return value.orElseThrow(
        () -> new IllegalArgumentException("The parameter " + name + " is missing"));
  }

  private <T> Optional<T> get(String name, Class<T> type, String what) {
    Object value = values.get(name);
    if (value != null && !type.isInstance(value)) {
      throw wrong(name, what);
    }
    return Optional.ofNullable(type.cast(value));
  }

  private static IllegalArgumentException wrong(String name, String what) {
    return new IllegalArgumentException("The parameter " + name + " must be " + what);
  }
}
