package dev.earshot.lookup;

import dev.earshot.Earshot;
import dev.earshot.lookup.rigs.RigsProvider;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.LookupProtocol;
import dev.earshot.spi.Provider;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.UnaryOperator;

/** Provides {@code rigs} on links that show one node as being of revision 0. */
final class FirstRevision implements Provider<LookupProtocol> {
  static final String ID = "old";

  private final RigsProvider real = new RigsProvider();
  private final IdentityHashMap<Object, Link> shown = new IdentityHashMap<>();
  private final IdentityHashMap<Object, Object> behind = new IdentityHashMap<>();

  static Earshot.Builder addTo(Earshot.Builder node) {
    return node.with(Provider.class, new FirstRevision());
  }

  @Override
  public Class<LookupProtocol> kind() {
    return real.kind();
  }

  @Override
  public String name() {
    return "rigs-beside-old";
  }

  @Override
  public int wireId() {
    return real.wireId();
  }

  @Override
  public LookupProtocol create(Context context) {
    InvocationHandler toNode =
        (self, method, args) -> {
          Object result = call(context, method, args, arg -> behind.getOrDefault(arg, arg));
          return result instanceof List<?> links ? links.stream().map(this::show).toList() : result;
        };
    LookupProtocol protocol = real.create(proxy(Context.class, toNode));
    return proxy(
        LookupProtocol.class, (self, method, args) -> call(protocol, method, args, this::show));
  }

  private Object show(Object value) {
    if (!(value instanceof Link link && link.peer().id().value().equals(ID))) {
      return value;
    }
    InvocationHandler toLink =
        (self, method, args) ->
            method.getName().equals("revision")
                ? Integer.valueOf(0)
                : call(link, method, args, arg -> behind.getOrDefault(arg, arg));
    Link old = shown.computeIfAbsent(link, unused -> proxy(Link.class, toLink));
    behind.put(old, link);
    return old;
  }

  private static Object call(Object target, Method method, Object[] args, UnaryOperator<Object> map)
      throws Throwable {
    try {
      return method.invoke(target, args == null ? null : Arrays.stream(args).map(map).toArray());
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
