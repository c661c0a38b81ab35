package dev.earshot.core.config;

import dev.earshot.core.metrics.Warnings;
import dev.earshot.spi.Setting;
import dev.earshot.spi.Text;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The checked values from the builder, then system properties, then the environment. */
public final class Settings {
  /** The value that turns a setting off. */
  public static final String NONE = "none";

  private static final String PROPERTY = "earshot.";
  private static final String VARIABLE = "EARSHOT_";
  private static final String HIDDEN = "***";

  /** The names that the Spring Boot starter has beside the node's own. */
  private static final Pattern OF_SPRING =
      Pattern.compile(
          "(?i)earshot[._](enabled|service[._](enabled|name|port|over[-_]?mesh|withdrawal[-_]?delay"
              + "|allow(\\[\\d+]|_\\d+_?)?|attributes[._].+))");

  private static final Pattern SECRET = Pattern.compile("e[ks]\\d_[\\w-]{8,}");
  private static final Pattern SOUNDS_SECRET = Pattern.compile("(?i)key|pass|secret|identity");

  private record Value(Setting<?> setting, String text, String source) {
    boolean isSecret() {
      return setting.secret() ? !text.equals(setting.defaultValue()) : holdsSecret(text);
    }
  }

  private final Map<String, Setting<?>> known = new TreeMap<>();
  private final Map<String, Value> values = new TreeMap<>();

  public Settings(
      List<Setting<?>> settings,
      Map<String, String> built,
      Map<String, String> properties,
      Map<String, String> environment,
      Warnings warnings) {
    settings.forEach(setting -> known.put(setting.key(), setting));
    environment.forEach(
        (name, text) -> {
          if (name.startsWith(VARIABLE) && !OF_SPRING.matcher(name).matches()) {
            putVariable(name, text, warnings);
          }
        });
    properties.forEach(
        (name, text) -> {
          if (name.startsWith(PROPERTY) && !OF_SPRING.matcher(name).matches()) {
            put(name.substring(PROPERTY.length()), text, "the system properties");
          }
        });
    built.forEach((key, text) -> put(key, text, "the builder"));
    values.forEach(Settings::check);
  }

  /** Returns a parser that also takes {@link #NONE}. */
  public static <T> Function<String, Optional<T>> unlessNone(Function<String, T> parser) {
    return text -> text.equalsIgnoreCase(NONE) ? Optional.empty() : Optional.of(parser.apply(text));
  }

  public <T> T get(Setting<T> setting) {
    Value value = values.get(setting.key());
    return setting.parser().apply(value == null ? setting.defaultValue() : value.text());
  }

  /** Tells whether the setting was given, and so is more than its default. */
  public boolean isSet(Setting<?> setting) {
    return values.containsKey(setting.key());
  }

  /** Returns the values of a family of keys, by what follows the family's prefix. */
  public <T> Map<String, T> getAll(Setting<T> family) {
    Map<String, T> all = new TreeMap<>();
    values.forEach(
        (key, value) -> {
          if (key.startsWith(family.key())) {
            all.put(key.substring(family.key().length()), family.parser().apply(value.text()));
          }
        });
    return all;
  }

  /** Returns every setting's text, with secrets hidden. */
  public Map<String, String> shown() {
    Map<String, String> shown = new TreeMap<>();
    known.forEach(
        (key, setting) -> {
          if (!key.endsWith(".")) {
            shown.put(key, setting.defaultValue());
          }
        });
    values.forEach((key, value) -> shown.put(key, value.isSecret() ? HIDDEN : value.text()));
    return shown;
  }

  /** Returns the text, or stars if it holds a key that was given in the wrong place. */
  public static String shown(String text) {
    return holdsSecret(text) ? HIDDEN : text;
  }

  private void putVariable(String name, String text, Warnings warnings) {
    for (String key : known.keySet()) {
      String variable = variableFor(key);
      if (key.endsWith(".") ? name.startsWith(variable) : name.equals(variable)) {
        String id = name.substring(variable.length());
        put(key + id, text, "the environment variable " + name);
        if (!id.isEmpty() && id.equals(id.toUpperCase(Locale.ROOT)) && id.matches(".*[A-Z].*")) {
          warnings.once(
              name,
              "%s is for the id %s, in capitals. For another id, end the name in that id as it is."
                  .formatted(Text.quote(name), Text.quote(id)));
        }
        return;
      }
    }
    List<String> variables = known.keySet().stream().map(Settings::variableFor).toList();
    warnings.once(
        name,
        "The environment variable %s is no setting, and is ignored. The nearest is %s."
            .formatted(Text.quote(name), nearest(name, variables)));
  }

  private static String variableFor(String key) {
    return VARIABLE + key.toUpperCase(Locale.ROOT).replace('.', '_').replace('-', '_');
  }

  private void put(String key, String text, String source) {
    Setting<?> setting = find(key);
    if (setting == null) {
      String nearest = nearest(key, known.keySet());
      boolean mayBeSecret =
          holdsSecret(text)
              || SOUNDS_SECRET.matcher(key).find()
              || known.values().stream().anyMatch(s -> s.secret() && s.key().equals(nearest));
      throw new IllegalArgumentException(
          "Unknown setting %s = %s in %s. The nearest known setting is %s."
              .formatted(
                  holdsSecret(key) ? HIDDEN : Text.quote(key),
                  mayBeSecret ? HIDDEN : Text.quote(text),
                  source,
                  nearest));
    }
    values.put(key, new Value(setting, text.strip(), source));
  }

  /** Finds a key or an identity that was given in the wrong place. */
  private static boolean holdsSecret(String text) {
    return SECRET.matcher(text).find();
  }

  private @Nullable Setting<?> find(String key) {
    for (Setting<?> setting : known.values()) {
      String own = setting.key();
      if (own.endsWith(".") ? key.startsWith(own) && !key.equals(own) : key.equals(own)) {
        return setting;
      }
    }
    return null;
  }

  private static void check(String key, Value value) {
    try {
      var unused = value.setting().parser().apply(value.text());
    } catch (IllegalArgumentException e) {
      String cause = SECRET.matcher(String.valueOf(e.getMessage())).replaceAll(HIDDEN);
      String shown = value.isSecret() ? HIDDEN : Text.quote(value.text());
      throw new IllegalArgumentException(
          "Bad setting %s = %s in %s: %s."
              .formatted(Text.escape(key), shown, value.source(), cause),
          value.isSecret() ? null : e);
    }
  }

  /** Returns the choice that takes the fewest edits to reach from the word. */
  static String nearest(String word, Collection<String> choices) {
    String lower = word.toLowerCase(Locale.ROOT);
    return choices.stream()
        .min(Comparator.comparingInt(choice -> edits(lower, choice.toLowerCase(Locale.ROOT))))
        .orElse("");
  }

  private static int edits(String from, String to) {
    int[] row = new int[to.length() + 1];
    Arrays.setAll(row, j -> j);
    for (int i = 1; i <= from.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= to.length(); j++) {
        int replace = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replace, 1 + Math.min(row[j], row[j - 1]));
      }
    }
    return row[to.length()];
  }
}
