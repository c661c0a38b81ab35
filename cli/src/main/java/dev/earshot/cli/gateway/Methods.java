package dev.earshot.cli.gateway;

import dev.earshot.spi.Text;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The gateway's methods, with the parameters that each takes. */
final class Methods {
  /** Returns a future for the result. It must not wait. */
  interface AsyncBody {
    CompletableFuture<?> call(Params params) throws IOException;
  }

  /** Returns the result. It must not wait. */
  interface Body {
    @Nullable Object call(Params params) throws IOException;
  }

  /** Does something that has no result. */
  interface Action {
    void call(Params params) throws IOException;
  }

  private record Method(List<String> parameters, AsyncBody body) {}

  private final Map<String, Method> byName = new LinkedHashMap<>();

  /** Spaces part the parameters, and a question mark follows each that is optional. */
  void addAsync(String name, String parameters, AsyncBody body) {
    List<String> names = parameters.isEmpty() ? List.of() : Arrays.asList(parameters.split(" "));
    byName.put(name, new Method(names, body));
  }

  void add(String name, String parameters, Body body) {
    addAsync(name, parameters, params -> CompletableFuture.completedFuture(body.call(params)));
  }

  void addAction(String name, String parameters, Action action) {
    add(
        name,
        parameters,
        params -> {
          action.call(params);
          return null;
        });
  }

  /** Returns each method's parameters, as they were added. */
  Map<String, List<String>> signatures() {
    Map<String, List<String>> signatures = new LinkedHashMap<>();
    byName.forEach((name, method) -> signatures.put(name, method.parameters));
    return signatures;
  }

  CompletableFuture<?> call(String name, @Nullable Object given) throws IOException {
    Method method = byName.get(name);
    if (method == null) {
      throw new RpcError(RpcError.NO_METHOD, "There is no method " + Text.quote(name));
    }
    if (given instanceof List<?> list && !list.isEmpty()) {
      throw new IllegalArgumentException("Parameters go by name, in an object");
    }
    Params params = new Params(given instanceof Map<?, ?> named ? named : Map.of());
    params.checkAmong(method.parameters.stream().map(one -> one.replace("?", "")).toList());
    for (String parameter : method.parameters) {
      if (!parameter.endsWith("?") && !params.has(parameter)) {
        throw new IllegalArgumentException("The parameter " + parameter + " is missing");
      }
    }
    return method.body.call(params);
  }
}
