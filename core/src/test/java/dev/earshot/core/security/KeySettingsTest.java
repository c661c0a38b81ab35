package dev.earshot.core.security;

import static dev.earshot.testkit.Nodes.linked;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchIllegalArgumentException;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.sim.Simulation;
import dev.earshot.testkit.TestNetwork;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Keys as people give them: mistakes are named, and no secret shows. */
class KeySettingsTest {
  /** The first version of the format, which every release must read. */
  private static final String KEY = "ek1_AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8";

  private static final String IDENTITY = Keys.newIdentity();

  private final TestNetwork net = new TestNetwork(1);
  private final Simulation sim = net.sim;

  @TempDir Path folder;

  @Test
  void aKeyFileOpensHoweverItWasSaved() throws IOException {
    Earshot hub = net.start("hub", "key", KEY);
    List<byte[]> files =
        List.of(
            KEY.getBytes(UTF_8),
            ("\uFEFF" + KEY + "\r\n").getBytes(UTF_8),
            ("\n# the café's key\n\n  " + KEY + " \t\n\n").getBytes(UTF_8),
            ("\uFEFF" + KEY + "\r\n").getBytes(UTF_16LE),
            (KEY + "\r").getBytes(UTF_16));
    for (int i = 0; i < files.size(); i++) {
      net.start("n" + i, "key.file", Files.write(folder.resolve("k" + i), files.get(i)).toString());
      sim.link("hub", "n" + i);
    }
    net.run(3);
    assertThat(linked(hub)).hasSameSizeAs(files);
  }

  @Test
  void mistakesAreNamed() throws IOException {
    assertThat(refusal("key", "")).contains("passphrase of at least 16");
    assertThat(refusal("key", "hunter2")).contains("at least 16").doesNotContain("hunter2");
    assertThat(refusal("key", KEY.substring(0, 40))).contains("47 characters");
    assertThat(refusal("key", '"' + KEY + '"')).contains("47 characters");
    assertThat(refusal("key", KEY.replace("ek1", "ek2"))).contains("begin with ek1_");
    assertThat(refusal("key", IDENTITY)).contains("this is an identity");
    assertThat(refusal("key.accept", KEY)).contains("needs a key");
    assertThat(refusal("key.file", KEY)).contains("path of a file");
    assertThat(refusal("key.file", folder + "/gone")).contains("gone", "no such file");
    assertThat(refusal("key.file", folder.toString())).contains("key.file");
    assertThat(refusal("key.file", file("#\n" + KEY + "x"))).contains("line 2");
    assertThat(refusal("key.file", file((KEY + "\n").repeat(5)))).contains("5 keys");
    assertThat(refusal("key.file", file("\0".repeat(32)))).contains("not text");
    assertThat(refusal("trust.file", file("\n"))).contains("no key");
    assertThat(refusal("key.file", file(KEY), "key", KEY)).contains("does not go with");
  }

  @Test
  void aSecretInTheWrongPlaceDoesNotShow() {
    assertThat(refusal("network.key", "a long passphrase")).doesNotContain("a long");
    assertThat(refusal("kye", KEY)).contains("nearest known setting is key");
    assertThat(refusal("beacon.interval", IDENTITY)).contains("a duration");
    assertThat(refusal(KEY, "")).contains("Unknown setting");
  }

  @Test
  void diagnosticsHideTheKey() {
    Earshot node = net.start("a", "key", KEY, "key.accept", KEY);
    assertThat(node.diagnostics().settings()).containsEntry("key", "***");
    assertThat(node.diagnostics().toString()).doesNotContain(KEY.substring(4, 20));
    assertThat(net.start("b", "key", "none").diagnostics().settings()).containsEntry("key", "none");
  }

  private String file(String text) throws IOException {
    return Files.writeString(folder.resolve("keys"), text).toString();
  }

  /** Returns the error with all its causes, which never holds a secret. */
  private String refusal(String... settings) {
    StringWriter trace = new StringWriter();
    catchIllegalArgumentException(() -> net.start("a", settings))
        .printStackTrace(new PrintWriter(trace));
    assertThat(trace.toString()).doesNotContain(KEY.substring(4, 20), IDENTITY.substring(4, 20));
    return trace.toString();
  }
}
