package dev.earshot.samples.share;

import static java.util.stream.Collectors.toSet;

import dev.earshot.Offer;
import dev.earshot.Query;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a holder says of a file, and the keys under which it says so.
 *
 * @param name its path in the shared folder, with slashes
 */
record SharedFile(String sha256, long size, String name) {
  private static final String ANY = "share1";
  private static final String BY_HASH = ANY + "#";
  private static final String BY_WORD = ANY + ":";
  private static final String BY_START = ANY + "^";
  private static final int MAX_WORDS = 61;
  private static final int MAX_KEYS = 64;

  /** An offer has no room for every start of every word. So the asker checks the other letters. */
  private static final int START_LETTERS = 3;

  private static final Pattern VALUE = Pattern.compile("(?s)([0-9a-f]{64}) (\\d{1,15}) (.*)");

  /** Reads an offer's value, which may be anything. */
  static Optional<SharedFile> parse(String value) {
    Matcher fields = VALUE.matcher(value);
    return fields.matches()
        ? Optional.of(
            new SharedFile(fields.group(1), Long.parseLong(fields.group(2)), fields.group(3)))
        : Optional.empty();
  }

  /** Asks for a whole SHA-256, for names that have all the words, or with no text for all files. */
  static Query query(String text) {
    if (text.isEmpty()) {
      return Query.of(ANY);
    }
    if (text.matches("\\p{XDigit}{64}")) {
      return Query.of(BY_HASH + text.toLowerCase(Locale.ROOT));
    }
    List<String> keys = keysOf(Words.of(text)).toList();
    if (keys.isEmpty()) {
      throw new IllegalArgumentException("There is no letter or digit to search for in: " + text);
    }
    return Query.of(keys.toArray(String[]::new));
  }

  /**
   * Asks for names whose words may begin with those of the text, where that could find more than
   * {@link #query}. Holders of release 0.1.0 answer only the latter.
   */
  static Optional<Query> queryByStarts(String text) {
    Query whole = query(text);
    if (whole.keys().stream().noneMatch(key -> key.startsWith(BY_WORD))) {
      return Optional.empty();
    }
    Stream<String> keys = Words.of(text).limit(MAX_WORDS).map(SharedFile::startKey);
    return Optional.of(Query.of(keys.distinct().toArray(String[]::new)))
        .filter(starts -> !starts.equals(whole));
  }

  /** Tells whether each word of the text begins one of the name. */
  boolean hasStarts(String text) {
    List<String> own = words();
    return Words.of(text).allMatch(start -> own.stream().anyMatch(word -> word.startsWith(start)));
  }

  boolean hasWords(String text) {
    return words().containsAll(Words.of(text).toList());
  }

  /** Returns the start of the hash, which a search takes like a word of the name. */
  String id() {
    return sha256.substring(0, 12);
  }

  /** Tells whether the query is for another hash. A holder can put any value under any key. */
  boolean contradicts(Query query) {
    return query.keys().stream()
        .anyMatch(k -> k.startsWith(BY_HASH) && !k.equals(BY_HASH + sha256));
  }

  Offer offer() {
    List<String> words = words();
    Set<String> keys =
        Stream.of(
                Stream.of(ANY, BY_HASH + sha256, BY_WORD + id()),
                keysOf(words.stream()),
                words.stream().map(SharedFile::startKey))
            .flatMap(some -> some)
            .distinct()
            .limit(MAX_KEYS)
            .collect(toSet());
    return Offer.of(keys, sha256 + " " + size + " " + name);
  }

  /** Where there are too many words for an offer, those of the file's own name go first. */
  private List<String> words() {
    List<String> words = Words.of(Names.withoutFolders(name) + " " + name).toList();
    return Stream.concat(words.stream(), words.stream().flatMap(Words::partsOf)).toList();
  }

  /** A word that is too short for a start stands for itself. */
  private static String startKey(String word) {
    return word.codePointCount(0, word.length()) < START_LETTERS
        ? BY_WORD + word
        : BY_START + word.substring(0, word.offsetByCodePoints(0, START_LETTERS));
  }

  private static Stream<String> keysOf(Stream<String> words) {
    return words.distinct().limit(MAX_WORDS).map(word -> BY_WORD + word);
  }
}
