package dev.earshot.dnssd;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Comparator.comparing;

import dev.earshot.services.Service;
import dev.earshot.spi.Text;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.xbill.DNS.TXTRecord;

/** Turns a TXT record into attributes and back (RFC 6763, 6). */
final class TextData {
  private static final int STRING_BYTES = 255;

  private TextData() {}

  /** Strings without a key are skipped, and of keys that differ only in case the first counts. */
  static Service addTo(Service service, TXTRecord text) {
    Set<String> seen = new HashSet<>();
    for (byte[] string : text.getStringsAsByteArrays()) {
      int equals = new String(string, ISO_8859_1).indexOf('=');
      String key = new String(string, 0, equals < 0 ? string.length : equals, UTF_8);
      if (!key.isEmpty() && seen.add(key.toLowerCase(Locale.ROOT))) {
        service =
            equals < 0
                ? service.withFlag(key)
                : service.withBytes(key, Arrays.copyOfRange(string, equals + 1, string.length));
      }
    }
    return service;
  }

  /** Returns the record's data. An attribute that it cannot hold is left out, with a warning. */
  static byte[] of(Service service, Consumer<String> warn) {
    ByteArrayOutputStream data = new ByteArrayOutputStream();
    Set<String> seen = new HashSet<>();
    List<String> keys =
        service.attributes().keySet().stream()
            .sorted(comparing(key -> !key.equalsIgnoreCase("txtvers")))
            .toList();
    for (String key : keys) {
      String value =
          service.bytesOf(key).map(bytes -> "=" + new String(bytes, ISO_8859_1)).orElse("");
      byte[] string = (key + value).getBytes(ISO_8859_1);
      if (key.matches("[ -<>-~]+")
          && string.length <= STRING_BYTES
          && seen.add(key.toLowerCase(Locale.ROOT))) {
        data.write(string.length);
        data.writeBytes(string);
      } else {
        warn.accept(
            ("The attribute %s of %s is not exported. In DNS-SD a key is ASCII without '=', differs"
                    + " from others by more than case, and takes 254 bytes with its value at most.")
                .formatted(Text.quote(key), service));
      }
    }
    return data.size() == 0 ? new byte[1] : data.toByteArray();
  }
}
