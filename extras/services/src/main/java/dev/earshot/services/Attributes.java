package dev.earshot.services;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A service's attributes, each with any bytes or with no value. It is immutable. */
final class Attributes {
  static final Attributes NONE = new Attributes(new TreeMap<>(), new TreeMap<>());

  private final Map<String, String> text;

  /** It lacks the keys that have no value. */
  private final Map<String, byte[]> bytes;

  private Attributes(Map<String, String> text, Map<String, byte[]> bytes) {
    this.text = text;
    this.bytes = bytes;
  }

  Attributes with(String key, byte @Nullable [] value) {
    Attributes more = new Attributes(new TreeMap<>(text), new TreeMap<>(bytes));
    if (value == null) {
      more.text.put(key, "");
      more.bytes.remove(key);
    } else {
      more.text.put(key, new String(value, UTF_8));
      more.bytes.put(key, value.clone());
    }
    return more;
  }

  Map<String, String> asText() {
    return Collections.unmodifiableMap(text);
  }

  Optional<byte[]> bytesOf(String key) {
    return Optional.ofNullable(bytes.get(key)).map(byte[]::clone);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Attributes that
        && text.equals(that.text)
        && text.keySet().stream()
            .allMatch(key -> Arrays.equals(bytes.get(key), that.bytes.get(key)));
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }
}
