package dev.earshot.udp;

import dev.earshot.spi.Context;
import dev.earshot.udp.config.UdpSettings;
import dev.earshot.udp.jdk.JdkLoop;
import dev.earshot.udp.socket.Daemons;
import dev.earshot.udp.socket.EventLoop;
import dev.earshot.udp.vertx.VertxFit;
import dev.earshot.udp.vertx.VertxLoop;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The event loop that {@code udp.sockets} leads to.
 *
 * @param shown what the diagnostics say of it
 */
record LoopChoice(EventLoop loop, Map<String, String> shown) {
  private static final String KEY = UdpSettings.SOCKETS.key();

  /** The class path does not change, and to look it over takes a millisecond. */
  private static final class Installed {
    static final @Nullable String MISFIT = VertxFit.misfit(LoopChoice.class.getClassLoader());
  }

  /**
   * Starts the loop on a new thread. The node is built meanwhile, and the caller may be in a
   * verticle, whose sockets would close when it is undeployed.
   */
  static CompletableFuture<LoopChoice> start(Context context) {
    return CompletableFuture.supplyAsync(
        () -> acquire(context), task -> Daemons.of(task, "earshot-udp-start").start());
  }

  private static LoopChoice acquire(Context context) {
    String wanted = context.get(UdpSettings.SOCKETS);
    if (wanted.equals("jdk")) {
      return new LoopChoice(JdkLoop.acquire(), Map.of(KEY, "jdk"));
    }
    String misfit = Installed.MISFIT;
    if (misfit == null) {
      try {
        return new LoopChoice(VertxLoop.acquire(context), Map.of(KEY, "vertx"));
      } catch (LinkageError e) {
        misfit = "Vert.x or Netty is of a version that does not fit: " + e;
      } catch (RuntimeException | Error e) {
        throw new IllegalStateException("UDP cannot start on Vert.x: " + e.getMessage(), e);
      }
    }
    if (wanted.equals("vertx")) {
      throw new IllegalStateException(
          "udp.sockets is vertx, but %s. Set it to auto or jdk.".formatted(misfit));
    }
    return new LoopChoice(JdkLoop.acquire(), Map.of(KEY, "jdk", KEY + ".reason", misfit));
  }
}
