package dev.earshot.samples.share;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.earshot.lab.Await;
import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;

/** The command as real processes, with default settings. */
@Tag("lab")
@Timeout(300)
class LabTest {
  private static final byte[] FILM = Network.content(12_000_000, 1);

  private final Lab lab = new Lab();
  @TempDir Path shared;
  @TempDir Path downloads;

  @BeforeEach
  void writeFilm() throws IOException {
    Files.write(shared.resolve("film.bin"), FILM);
  }

  @AfterEach
  void stop() {
    lab.close();
  }

  @Test
  void aFileCrossesThreeLossyHopsAlthoughItsReceiverIsKilled(@TempDir Path empty) throws Exception {
    List<Host> line = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      Host host = lab.host("h" + i).lose(5);
      for (int wire = Math.max(0, i - 1); wire <= Math.min(i, 2); wire++) {
        host.plug("w" + wire, "10.9.%d.%d/24".formatted(wire, i + 1));
      }
      line.add(host);
      if (i < 3) {
        share(host, "serve", (i == 0 ? shared : empty).toString());
      }
    }
    Process first = get(line.get(3), downloads);
    Await.until("a third of the file", () -> bytesIn(downloads) > FILM.length / 3);
    first.destroyForcibly().waitFor();

    Process second = get(line.get(3), downloads);
    assertThat(messagesOf(second, 0)).anyMatch(message -> message.contains("resuming at"));
    assertThat(Files.mismatch(shared.resolve("film.bin"), downloads.resolve("film.bin")))
        .isEqualTo(-1);
  }

  @Test
  @Execution(CONCURRENT) // It mostly waits.
  void aHolderThatHasJustBeenCutOffEndsUpMarkedAsAway() throws Exception {
    Host alice = lab.host("alice").plug("left", "10.9.0.1/24");
    Host relay = lab.host("relay").plug("left", "10.9.0.2/24").plug("right", "10.9.1.2/24");
    Host bob = lab.host("bob").plug("right", "10.9.1.3/24");
    share(alice, "serve", shared.toString());
    share(relay, "serve", downloads.toString());
    messagesOf(share(bob, "search", "film", "--wait", "60s"), 0);
    alice.cut("left");

    Process search = share(bob, "search", "film", "--wait", "1s");
    assertThat(search.inputReader(UTF_8).lines()).last().asString().endsWith("(alice, away)");
    messagesOf(search, 3);
  }

  @Test
  void aDiskThatIsFullOrFillsUpGivesOneLineAndLosesNothing() throws Exception {
    Host alice = lab.host("alice").plug("lan", "10.9.0.1/24");
    Host bob = lab.host("bob").plug("lan", "10.9.0.2/24").lose(20);
    share(alice, "serve", shared.toString());
    Path disk = Files.createDirectory(downloads.resolve("disk"));
    system("mount", "-t", "tmpfs", "-o", "size=13m", "tmpfs", disk.toString());
    try {
      fillAndFree(bob, disk);
    } finally {
      system("umount", "--lazy", disk.toString());
    }
  }

  private void fillAndFree(Host bob, Path disk) throws Exception {
    Process first = get(bob, disk);
    Await.until("the first block", () -> bytesIn(disk) > 0);
    bob.cut("lan");
    long free = Files.getFileStore(disk).getUsableSpace();
    Files.write(disk.resolve("ballast"), new byte[(int) free - 1_000_000]);
    bob.lose(0).mend("lan");
    assertThat(messagesOf(first, 1)).last().asString().contains("No space left on device");
    long kept = bytesIn(disk);

    assertThat(messagesOf(get(bob, disk), 1)).singleElement().asString().contains("No space left");
    assertThat(bytesIn(disk)).isEqualTo(kept);

    Files.delete(disk.resolve("ballast"));
    assertThat(messagesOf(get(bob, disk), 0).get(0)).contains("resuming at");
    assertThat(Files.mismatch(shared.resolve("film.bin"), disk.resolve("film.bin"))).isEqualTo(-1);
  }

  private static void system(String... command) throws IOException, InterruptedException {
    messagesOf(new ProcessBuilder(command).start(), 0);
  }

  private static Process get(Host host, Path folder) {
    return share(host, "get", "film", "--to", folder.toString(), "--wait", "60s");
  }

  private static Process share(Host host, String... arguments) {
    String[] all =
        Stream.concat(Stream.of(arguments), Stream.of("--id", host.name())).toArray(String[]::new);
    return host.java(List.of("-Xmx64m"), ShareCommand.class, all);
  }

  private static List<String> messagesOf(Process process, int exitCode)
      throws InterruptedException {
    List<String> messages = process.errorReader(UTF_8).lines().toList();
    assertThat(process.waitFor()).as("%s", messages).isEqualTo(exitCode);
    return messages;
  }

  private static long bytesIn(Path folder) {
    return Stream.of(folder.toFile().listFiles()).mapToLong(file -> file.length()).sum();
  }
}
