package dev.earshot.services;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.spi.Limits;
import java.net.InetAddress;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A service as an offer. The keys are {@code earshot.service} and {@code earshot.service/NAME}. The
 * value is encoded as a web form is, and unknown fields are skipped:
 *
 * <pre>
 * port=8080&amp;healthy=1&amp;mesh=0&amp;.version=2.1&amp;serial=3
 * </pre>
 *
 * @param serial rises with each change, so that the newer of two records of one instance wins
 */
record ServiceRecord(Service service, boolean isHealthy, long serial) {
  private static final String ALL = "earshot.service";
  private static final String NAMED = ALL + "/";
  private static final String ATTRIBUTE = ".";
  private static final HexFormat HEX = HexFormat.of();

  /** Leaves room for any serial, so that a change of health never fails. */
  private static final int MAX_BYTES = Limits.OFFER_VALUE_BYTES - 32;

  /** Returns the query for one name, or with null for all. */
  static Query queryFor(@Nullable String name) {
    return Query.of(name == null ? ALL : NAMED + name);
  }

  /**
   * Reads a peer's offer.
   *
   * @throws IllegalArgumentException if it is malformed
   */
  static ServiceRecord parse(Match match) {
    List<String> names = match.keys().stream().filter(key -> key.startsWith(NAMED)).toList();
    if (names.size() != 1) {
      throw new IllegalArgumentException("It has " + names.size() + " names");
    }
    Map<String, String> fields = new HashMap<>();
    Set<String> flags = new HashSet<>();
    for (String field : match.value().split("&", -1)) {
      String[] parts = field.split("=", 2);
      String key = decode(parts[0]);
      fields.put(key, parts.length == 2 ? parts[1] : "");
      if (parts.length == 1) {
        flags.add(key);
      }
    }
    Service service =
        Service.of(names.get(0).substring(NAMED.length()), (int) number(fields, "port", 0xffff));
    for (Map.Entry<String, String> field : fields.entrySet()) {
      String key = field.getKey();
      if (key.startsWith(ATTRIBUTE)) {
        String attribute = key.substring(ATTRIBUTE.length());
        service =
            flags.contains(key)
                ? service.withFlag(attribute)
                : service.withBytes(attribute, decodeBytes(field.getValue()));
      } else if (key.equals("instance")) {
        service = service.named(decode(field.getValue()));
      } else if (key.equals("host")) {
        service = service.onHost(address(field.getValue()));
      }
    }
    return new ServiceRecord(
        number(fields, "mesh", 1) == 1 ? service.overMesh() : service,
        number(fields, "healthy", 1) == 1,
        number(fields, "serial", Long.MAX_VALUE));
  }

  /**
   * Returns the offer.
   *
   * @throws IllegalArgumentException if the attributes do not fit
   */
  Offer toOffer() {
    StringBuilder value = new StringBuilder("port=").append(service.port());
    value.append("&healthy=").append(isHealthy ? 1 : 0);
    value.append("&mesh=").append(service.isOverMesh() ? 1 : 0);
    service.instanceName().ifPresent(name -> value.append("&instance=").append(encode(name)));
    service
        .host()
        .ifPresent(host -> value.append("&host=").append(HEX.formatHex(host.getAddress())));
    for (String key : service.attributes().keySet()) {
      value.append('&').append(encode(ATTRIBUTE + key));
      service.bytesOf(key).ifPresent(bytes -> value.append('=').append(encodeBytes(bytes)));
    }
    if (value.length() > MAX_BYTES) {
      throw new IllegalArgumentException(
          "With its attributes, the record of the service %s takes %d bytes; the limit is %d"
              .formatted(service, value.length(), MAX_BYTES));
    }
    return Offer.of(Set.of(ALL, NAMED + service.name()), value + "&serial=" + serial);
  }

  private static long number(Map<String, String> fields, String name, long max) {
    String text = fields.getOrDefault(name, "");
    if (!text.matches("[0-9]{1,18}") || Long.parseLong(text) > max) {
      throw new IllegalArgumentException("Its field " + name + " is missing or out of range");
    }
    return Long.parseLong(text);
  }

  private static InetAddress address(String hex) {
    try {
      return InetAddress.getByAddress(HEX.parseHex(hex));
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("Its field host is no address", e);
    }
  }

  private static String encode(String text) {
    return encodeBytes(text.getBytes(UTF_8));
  }

  private static String decode(String text) {
    return new String(decodeBytes(text), UTF_8);
  }

  /** Latin-1 maps each byte to one character, and back. */
  private static String encodeBytes(byte[] bytes) {
    return URLEncoder.encode(new String(bytes, ISO_8859_1), ISO_8859_1);
  }

  private static byte[] decodeBytes(String text) {
    String unescaped = new String(text.getBytes(UTF_8), ISO_8859_1);
    return URLDecoder.decode(unescaped, ISO_8859_1).getBytes(ISO_8859_1);
  }
}
