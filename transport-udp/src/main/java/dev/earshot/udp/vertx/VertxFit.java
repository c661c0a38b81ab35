package dev.earshot.udp.vertx;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether the app has a Vert.x that {@link VertxLoop} can use: Vert.x 5 on Netty 4.2. It runs
 * none of their code, because a Vert.x that fails halfway through its start leaves a thread behind.
 */
public final class VertxFit {
  /** What Vert.x loads when it starts, and what the sockets use. */
  private static final List<String> NETTY_PARTS =
      List.of("common", "buffer", "transport", "handler", "resolver", "resolver-dns", "codec-dns");

  /** A shaded jar may have lost the files with the versions, but not these. */
  private static final List<String> CLASSES =
      List.of(
          "io.vertx.core.internal.ContextInternal",
          "io.netty.channel.IoHandlerFactory",
          "io.netty.util.concurrent.ThreadAwareExecutor",
          "io.netty.resolver.dns.DnsServerAddressStreamProvider");

  private VertxFit() {}

  /** Returns why it cannot be used, or null if it can. */
  public static @Nullable String misfit(ClassLoader loader) {
    if (!has(loader, "io.vertx.core.Vertx")) {
      return "Vert.x is absent";
    }
    try {
      String misfit = versionMisfit(loader);
      if (misfit != null) {
        return misfit;
      }
    } catch (IOException unreadable) {
      // The classes decide.
    }
    for (String name : CLASSES) {
      if (!has(loader, name)) {
        return "Vert.x 5 on Netty 4.2 is needed, and the class " + name + " is absent";
      }
    }
    return null;
  }

  private static @Nullable String versionMisfit(ClassLoader loader) throws IOException {
    try (InputStream in = loader.getResourceAsStream("META-INF/vertx/vertx-version.txt")) {
      String version = in == null ? null : new String(in.readAllBytes(), UTF_8).strip();
      if (version != null && !version.startsWith("5.")) {
        return "Vert.x is " + version + ", not 5";
      }
    }
    Properties versions = new Properties();
    for (URL url : Collections.list(loader.getResources("META-INF/io.netty.versions.properties"))) {
      Properties ofJar = new Properties();
      try (InputStream in = url.openStream()) {
        ofJar.load(in);
      }
      ofJar.forEach(versions::putIfAbsent);
    }
    for (String part : NETTY_PARTS) {
      String version = versions.getProperty("netty-" + part + ".version");
      if (version != null && !version.startsWith("4.2.")) {
        return "netty-" + part + " is " + version + ", not 4.2";
      }
    }
    return null;
  }

  private static boolean has(ClassLoader loader, String name) {
    try {
      Class.forName(name, false, loader);
      return true;
    } catch (ClassNotFoundException | LinkageError e) {
      return false;
    }
  }
}
