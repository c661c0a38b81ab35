package dev.earshot.integration.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.lab.Host;
import dev.earshot.lab.Lab;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What a release's samples wrote opens whole. {@link MixedLineTest} covers key and trust files. */
@Tag("release")
@ParameterizedClass
@MethodSource("dev.earshot.integration.release.Build#releases")
class StoredFilesTest {
  private final Lab lab = new Lab();
  private final Host alice = lab.host("alice").plug("lan", "10.9.0.1/24");
  private final Host bob = lab.host("bob").plug("lan", "10.9.0.2/24");
  private final Build release;
  @TempDir Path folder;

  StoredFilesTest(Build release) {
    this.release = release;
  }

  @AfterEach
  void close() {
    lab.close();
  }

  @Test
  void aChatFolderKeepsItsHistoryStatusWatchedNamesAndWaitingMessages() {
    writeChatFolders();
    List<String> remembered = recall(release);
    assertThat(String.join("\n", remembered))
        .contains("<alice> Grüße, all", "<to bob, delivered> early", "<bob to you> reply")
        .contains("<to bob, waiting> first", "<to bob, waiting> second", "carol, watched");

    assertThat(recall(Build.TODAY)).isEqualTo(remembered);

    Program sender = chat(Build.TODAY, alice);
    Program reader = chat(release, bob);
    sender.awaitOutput("<to bob, delivered> second");
    reader.awaitOutput("(baking)");
    reader.type("/msg alice to a later release");
    reader.awaitOutput("<to alice, delivered> to a later release");
    reader.type("/quit");
    assertThat(reader.finish(0))
        .filteredOn(line -> line.contains("<alice to you>"))
        .map(line -> line.substring(line.indexOf("> ") + 2))
        .containsExactly("first", "second");
  }

  @Test
  void aPartialDownloadGoesOnFromWhereItWas(@TempDir Path downloads) throws IOException {
    byte[] film = new byte[16_000_000];
    new Random(1).nextBytes(film);
    Path original = Files.write(folder.resolve("film.bin"), film);
    release.command(alice, "share", "serve", folder.toString());
    // On a slow wire the download cannot end before it is stopped.
    alice.run("tc qdisc add dev lan root tbf rate 16mbit burst 256kb latency 500ms");
    Program first = get(release, downloads);
    first.await("half of the file", () -> bytesIn(downloads) > film.length / 2);
    first.kill();
    alice.run("tc qdisc delete dev lan root");
    assertThat(bytesIn(downloads)).isLessThan(film.length);

    Program second = get(Build.TODAY, downloads);
    second.finish(0);

    assertThat(second.err)
        .anyMatch(line -> line.contains("resuming at"))
        .noneMatch(line -> line.contains("hash is wrong"));
    assertThat(downloads.toFile().list()).containsExactly("film.bin");
    assertThat(Files.mismatch(original, downloads.resolve("film.bin"))).isEqualTo(-1);
  }

  /** Alice and Bob talk, and she goes on after he has left. */
  private void writeChatFolders() {
    Program sender = chat(release, alice);
    Program reader = chat(release, bob);
    sender.awaitOutput("bob is here");
    sender.type("/status baking", "/watch carol", "Grüße, all", "/msg bob early");
    sender.awaitOutput("<to bob, delivered> early");
    reader.type("/msg alice reply", "/quit");
    reader.finish(0);
    sender.awaitOutput("bob has left");
    sender.type("/msg bob first", "/msg bob second", "/quit");
    sender.finish(0);
  }

  /** Returns the history and the watched names that Alice sees while she is alone. */
  private List<String> recall(Build build) {
    Program chat = chat(build, alice);
    chat.type("/history", "/who", "/quit");
    return chat.finish(0).stream().filter(line -> line.matches("\\d\\d:.*|.*, watched")).toList();
  }

  private Program chat(Build build, Host host) {
    return build.command(host, "chat", "--terminal", "--id", host.name(), "--data", "" + folder);
  }

  private Program get(Build build, Path downloads) {
    return build.command(bob, "share", "get", "film", "--to", "" + downloads, "--wait", "60s");
  }

  private static long bytesIn(Path folder) {
    return Stream.of(folder.toFile().listFiles()).mapToLong(File::length).sum();
  }
}
