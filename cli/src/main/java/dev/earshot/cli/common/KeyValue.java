package dev.earshot.cli.common;

import picocli.CommandLine.TypeConversionException;

/** An argument of the form {@code key=value}. The value may hold more equals signs. */
public record KeyValue(String key, String value) {

  /** Its error does not repeat the argument, which may be a secret without its name. */
  public static KeyValue parse(String text) {
    int equals = text.indexOf('=');
    if (equals < 1) {
      throw new TypeConversionException("expected a name, an equals sign and a value");
    }
    return new KeyValue(text.substring(0, equals).strip(), text.substring(equals + 1));
  }

  /** Returns the key, unless that may be a secret whose name was mistyped. */
  String settingName() {
    if (!key.matches("(?s)[\\w-]+(\\..*)?")) {
      throw new IllegalArgumentException("--set takes a setting's name before the equals sign");
    }
    return key;
  }
}
