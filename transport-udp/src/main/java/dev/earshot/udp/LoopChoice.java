package dev.earshot.udp;

import dev.earshot.spi.Context;
import dev.earshot.udp.config.UdpSettings;
import dev.earshot.udp.jdk.JdkLoop;
import dev.earshot.udp.socket.EventLoop;
import dev.earshot.udp.vertx.VertxFit;
import dev.earshot.udp.vertx.VertxLoop;
import java.util.Map;

/**
 * The event loop that {@code udp.sockets} leads to.
 *
 * @param shown what the diagnostics say of it
 */
record LoopChoice(EventLoop loop, Map<String, String> shown) {
  private static final String KEY = UdpSettings.SOCKETS.key();

  static LoopChoice acquire(Context context) {
    String wanted = context.get(UdpSettings.SOCKETS);
    if (wanted.equals("jdk")) {
      return new LoopChoice(JdkLoop.acquire(), Map.of(KEY, "jdk"));
    }
    String misfit = VertxFit.misfit(LoopChoice.class.getClassLoader());
    if (misfit == null) {
      try {
        return new LoopChoice(VertxLoop.acquire(context), Map.of(KEY, "vertx"));
      } catch (LinkageError e) {
        misfit = "Vert.x or Netty is of a version that does not fit: " + e;
      }
    }
    if (wanted.equals("vertx")) {
      throw new IllegalStateException(
          "udp.sockets is vertx, but %s. Set it to auto or jdk.".formatted(misfit));
    }
    return new LoopChoice(JdkLoop.acquire(), Map.of(KEY, "jdk", KEY + ".reason", misfit));
  }
}
