package dev.earshot.cli.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.cli.common.Json;
import dev.earshot.spi.Limits;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Bytes in JSON: the field {@code text} for UTF-8, and {@code base64} for any. */
final class Payloads {
  static final String PARAMETERS = "text? base64?";

  private Payloads() {}

  /** With neither field, the payload is empty. */
  static byte[] of(Params params) {
    if (params.has("text") && params.has("base64")) {
      throw new IllegalArgumentException("Give text or base64, and not both");
    }
    return params.has("base64")
        ? params.base64("base64")
        : Limits.text("payload", params.optionalText("text").orElse(""), Limits.PAYLOAD_BYTES)
            .getBytes(UTF_8);
  }

  /** Reads the program's answer to a request. */
  static byte[] ofResult(@Nullable Object result) {
    if (result != null && !(result instanceof Map)) {
      throw new IllegalArgumentException("The program's result is no object with text or base64");
    }
    Params params = new Params(result instanceof Map<?, ?> fields ? fields : Map.of());
    params.checkAmong(List.of("text", "base64"));
    return of(params);
  }

  static Json toJson(byte[] payload) {
    String text = new String(payload, UTF_8);
    return new Json()
        .put("text", Arrays.equals(text.getBytes(UTF_8), payload) ? text : null)
        .put("base64", Base64.getEncoder().encodeToString(payload));
  }
}
