package dev.earshot.samples.chat;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A message on the wire. It carries its age and no time of day, because clocks differ. */
record Letter(UUID id, Duration age, String text) {
  static final String ROOM_TOPIC = "chat/room";
  static final String DIRECT_TOPIC = "chat/direct";
  static final String LIMIT = "A message takes 1 to 2,000 characters.";

  /** The most UTF-16 units that a user can send at once, since a character may have any number. */
  static final int MAX_TYPED_UNITS = 16_000;

  private static final int MAX_CHARACTERS = 2_000;

  /** Chats of the first release drop a letter with more UTF-16 units. */
  private static final int MAX_UNITS = 2_000;

  private static final int HEADER_BYTES = 20;
  private static final Pattern CHARACTER = Pattern.compile("\\X");

  static Letter of(Entry entry, Instant now) {
    return new Letter(entry.id(), Duration.between(entry.written(), now), entry.text());
  }

  static boolean fits(String text) {
    return !text.isBlank() && text.length() <= MAX_UNITS;
  }

  /** Returns what a user typed as letters: one, unless emoji make it too long for that. */
  static List<Letter> typed(UUID id, String text) {
    List<String> characters = CHARACTER.matcher(text).results().map(MatchResult::group).toList();
    List<StringBuilder> parts = new ArrayList<>(List.of(new StringBuilder()));
    for (String character : characters) {
      if (parts.get(parts.size() - 1).length() + character.length() > MAX_UNITS) {
        parts.add(new StringBuilder());
      }
      parts.get(parts.size() - 1).append(character);
    }
    List<Letter> letters = new ArrayList<>();
    for (StringBuilder part : parts) {
      UUID own =
          new UUID(id.getMostSignificantBits(), id.getLeastSignificantBits() + letters.size());
      if (!part.toString().isBlank()) {
        letters.add(new Letter(own, Duration.ZERO, part.toString()));
      }
    }
    if (characters.size() > MAX_CHARACTERS
        || text.length() > MAX_TYPED_UNITS
        || letters.isEmpty()
        || !letters.stream().allMatch(letter -> fits(letter.text))) {
      throw new IllegalArgumentException(LIMIT);
    }
    return letters;
  }

  byte[] encode() {
    byte[] utf8 = text.getBytes(UTF_8);
    return ByteBuffer.allocate(HEADER_BYTES + utf8.length)
        .putLong(id.getMostSignificantBits())
        .putLong(id.getLeastSignificantBits())
        .putInt((int) Math.max(0, Math.min(age.toSeconds(), Integer.MAX_VALUE)))
        .put(utf8)
        .array();
  }

  /** Returns nothing for bytes that no chat would send. */
  static Optional<Letter> decode(ByteBuffer in) {
    if (in.remaining() < HEADER_BYTES) {
      return Optional.empty();
    }
    UUID id = new UUID(in.getLong(), in.getLong());
    Duration age = Duration.ofSeconds(Math.max(0, in.getInt()));
    String text = UTF_8.decode(in).toString();
    return fits(text) ? Optional.of(new Letter(id, age, text)) : Optional.empty();
  }
}
