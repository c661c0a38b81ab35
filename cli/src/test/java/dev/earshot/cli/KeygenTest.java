package dev.earshot.cli;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.cli.common.Exit;
import dev.earshot.sim.Simulation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeygenTest {
  @TempDir Path folder;

  @Test
  void nodesTakeWhatItPrintsAndWrites() {
    String key = Run.of("keygen").out();
    String file = folder.resolve("alice.key").toString();
    String publicKey = Run.of("keygen", "--identity", "--out", file).out();
    Simulation sim = Simulation.seeded(1);
    sim.link("alice", "bob");
    Earshot alice =
        sim.start(Earshot.builder("net").id("alice").set("key", key).set("identity.file", file));
    Earshot bob =
        sim.start(
            Earshot.builder("net").id("bob").set("key", key).set("trust.peer.alice", publicKey));
    sim.run(ofSeconds(2));

    assertThat(bob.peers()).containsExactly(alice.id());
    assertThat(Run.of("keygen").out()).isNotEqualTo(key);
  }

  @Test
  void standardOutputHoldsTheSecretAlone() {
    Run run = Run.of("keygen", "--identity");
    assertThat(run.err()).contains(Keys.publicKeyOf(run.out()));
    assertThat(Run.of("keygen", "--identity", "--json").out()).contains("identity", "publicKey");
  }

  @Test
  void aKeyFileIsItsOwnersAloneAndIsNeverOverwritten() throws IOException {
    Path file = folder.resolve("network.key");
    assertThat(Run.of("keygen", "--out", file.toString())).isEqualTo(new Run(Exit.OK, "", ""));
    String first = Files.readString(file);

    Run again = Run.of("keygen", "--out", file.toString());

    assertThat(again.code()).isEqualTo(Exit.BAD_INPUT);
    assertThat(again.err()).contains("exists");
    assertThat(file).hasContent(first);
    if (file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
          .isEqualTo("rw-------");
    }
  }
}
