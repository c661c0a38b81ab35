package dev.earshot.cli.gateway;

import dev.earshot.EarshotException;
import dev.earshot.cli.common.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.concurrent.CompletionException;

/** A failure with its code in JSON-RPC. */
final class RpcError extends RuntimeException {
  static final int PARSE = -32700;
  static final int INVALID_REQUEST = -32600;
  static final int NO_METHOD = -32601;
  static final int INVALID_PARAMS = -32602;
  static final int INTERNAL = -32603;

  /** The call was sound, and the node could not do it. */
  static final int FAILED = -32000;

  private static final long serialVersionUID = 1;

  private final int code;

  RpcError(int code, String message) {
    super(message);
    this.code = code;
  }

  /** Returns the error object for whatever a call has thrown. */
  static Json toJson(Throwable thrown) {
    Throwable cause = thrown.getCause();
    if (cause != null
        && (thrown instanceof CompletionException || thrown instanceof UncheckedIOException)) {
      return toJson(cause);
    }
    int code = codeOf(thrown);
    String message = Objects.requireNonNullElse(thrown.getMessage(), thrown.toString());
    Json error = new Json().put("code", code).put("message", message);
    if (code == FAILED) {
      Object reason = thrown instanceof EarshotException e ? e.reason() : "OTHER";
      error.put("data", new Json().put("reason", reason));
    }
    return error;
  }

  private static int codeOf(Throwable thrown) {
    if (thrown instanceof RpcError error) {
      return error.code;
    } else if (thrown instanceof IllegalArgumentException) {
      return INVALID_PARAMS;
    }
    boolean isForeseen =
        thrown instanceof EarshotException
            || thrown instanceof IllegalStateException
            || thrown instanceof IOException;
    return isForeseen ? FAILED : INTERNAL;
  }
}
