package dev.earshot.integration.field;

import static dev.earshot.integration.field.Steps.exchange;
import static dev.earshot.integration.field.Steps.meet;
import static dev.earshot.integration.field.Steps.time;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.lab.Await;
import dev.earshot.lab.Host;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A node on Windows' JDK under Wine meets one on Linux. It needs {@code wine}, and the home of a
 * JDK for Windows in the property {@code windows.jdk}.
 */
@Tag("lab")
@EnabledIfSystemProperty(named = "windows.jdk", matches = ".+")
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@ParameterizedClass
@ValueSource(strings = {"vertx", "jdk"})
class WineTest {
  private static final Path PREFIX = Path.of("target", "wine").toAbsolutePath();

  @RegisterExtension final Field field;
  private final String sockets;

  WineTest(String sockets) {
    this.sockets = sockets;
    field = new Field(sockets);
  }

  @Test
  void itMeetsLooksUpSendsAndSaysGoodbye() throws IOException {
    Host host = field.host("w").plug("lan", "10.1.0.2/24");
    Files.createDirectories(PREFIX);
    // Wine saves the registry, which the JDK's source of random numbers needs, as its server ends.
    Process setUp = withWine(host, "sh", "-c", "wineboot -i && wineserver -w");
    assertThat(setUp.onExit().join().exitValue()).isZero();
    Node linux = field.start(field.host("a").plug("lan", "10.1.0.1/24"));
    Node windows = startUnderWine(host);
    assertThat(windows.ask("system")).startsWith("Windows");

    meet("Windows' JDK meets Linux's", linux, windows);
    exchange(windows, linux);
    assertThat(windows.counter("unicast.fallbacks")).isZero();
    assertThat(windows.ask("warned")).isEqualTo("[]");
    Await.until("a follows w", () -> linux.ask("events w").equals("[ARRIVED]"));

    windows.process().getOutputStream().close();
    time("its goodbye arrives", () -> !linux.sees(windows));
    assertThat(linux.counter("links.lost")).isZero();
  }

  private Node startUnderWine(Host host) {
    Process probe =
        withWine(
            host,
            "wine",
            Path.of(System.getProperty("windows.jdk"), "bin", "java.exe").toString(),
            "-Xmx96m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-Dearshot.udp.sockets=" + sockets,
            "-cp",
            "Z:" + System.getProperty("java.class.path").replace(":", ";Z:"),
            Probe.class.getName(),
            "field",
            host.name());
    return field.adopt(host.name(), probe);
  }

  /** Wine's server is in a process namespace of its own, so it ends with the command. */
  private static Process withWine(Host host, String... command) {
    List<String> all =
        new ArrayList<>(List.of("unshare", "--pid", "--fork", "--kill-child", "--mount-proc"));
    all.addAll(List.of(command));
    ProcessBuilder wine = new ProcessBuilder(all).redirectError(Redirect.INHERIT);
    wine.environment().put("WINEPREFIX", PREFIX.toString());
    wine.environment().put("WINEDEBUG", "-all");
    wine.environment().put("WINEDLLOVERRIDES", "mscoree=;mshtml=");
    return host.launch(wine);
  }
}
