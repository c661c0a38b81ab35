package dev.earshot.samples.share;

import static dev.earshot.samples.share.Network.content;
import static dev.earshot.samples.share.Network.describe;
import static dev.earshot.samples.share.Network.write;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.lab.Await;
import dev.earshot.samples.share.Network.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holders that leave, fail or lie. */
class DownloadTest {
  private static final byte[] FILM = content(10 * Blocks.SIZE + 5, 1);
  private static final SharedFile FILE = describe("film", FILM);

  private final Network network = new Network();

  /** The offsets of the blocks that the sound holder has had to send. */
  private final List<Long> sent = new CopyOnWriteArrayList<>();

  @TempDir Path downloads;

  @AfterEach
  void stop() {
    network.close();
  }

  /** Users keep these files, so this name and content must never need to change. */
  @Test
  void aPartialDownloadOfVersion1Resumes() throws IOException {
    String stem = "d7a8fbb307d7809469ca9abcb0082e4f8d5651e46d3cdb762d02d0bf37c9e592-43";
    write(downloads.resolve(stem + ".v1.part"), "The quick brown fox");
    write(downloads.resolve(stem + ".v999.part"), "of a later release");
    byte[] whole = "The quick brown fox jumps over the lazy dog".getBytes(UTF_8);
    network.holder("bob", describe("fox", whole), sound(whole));

    assertThat(get("fox", "60s").err()).contains("resuming at 19 B");
    assertThat(sent).containsExactly(19L);
    assertThat(downloads.resolve("fox")).hasBinaryContent(whole);
    assertThat(downloads.toFile().list()).containsExactlyInAnyOrder("fox", stem + ".v999.part");
  }

  @Test
  void anotherHolderSendsTheRestWhenTheFirstLeaves() {
    Earshot alice =
        network.holder(
            "alice",
            FILE,
            r ->
                r.offset() < 9 * Blocks.SIZE
                    ? completedFuture(block(FILM, r))
                    : new CompletableFuture<>());
    CompletableFuture<Result> result = CompletableFuture.supplyAsync(() -> get("film", "60s"));
    Await.until("nine blocks", () -> partial().toFile().length() == 9 * Blocks.SIZE);
    network.holder("bob", FILE, sound(FILM));
    alice.close();

    assertThat(result.join().err()).contains("alice has left.");
    assertThat(sent).containsExactly(9L * Blocks.SIZE, 10L * Blocks.SIZE);
    assertOnlyTheFilmIsThere();
  }

  @Test
  void theNearestHolderIsAskedFirst() {
    Earshot far = network.nodeTwoHopsAway("alice");
    far.publish(FILE.offer());
    network.holder("bob", FILE, sound(FILM));

    // Until an asker has met bob, it reaches him through the relay.
    Await.until(
        "bob ahead of alice",
        () -> network.run("search").out().contains("(bob, 1 hop; alice, 2 hops)"));
    assertThat(get("film", "60s").err()).startsWith("Getting film (655.4 kB) from bob, ");
  }

  @Test
  void withNoHolderLeftWhatHasComeIsKept() {
    network.holder(
        "alice",
        FILE,
        r ->
            r.offset() == 0
                ? completedFuture(block(FILM, r))
                : failedFuture(new IOException("No")));
    network.run("search", "--wait", "60s");
    assertThat(get("film", "1s").exitCode()).isEqualTo(5);
    assertThat(partial()).hasBinaryContent(Arrays.copyOf(FILM, Blocks.SIZE));
  }

  @Test
  void onlyTheBlocksThatOneHolderGotWrongAreFetchedAgain() {
    byte[] spoiled = FILM.clone();
    spoiled[3 * Blocks.SIZE + 7] ^= 1;
    network.holder("eve", FILE, r -> completedFuture(block(spoiled, r)));
    CompletableFuture<Result> result = CompletableFuture.supplyAsync(() -> get("film", "60s"));
    Await.until("all blocks", () -> partial().toFile().length() == FILM.length);
    network.holder("bob", FILE, sound(FILM));

    assertThat(result.join().err()).containsOnlyOnce("eve sent wrong content.");
    assertThat(sent).containsExactly(3L * Blocks.SIZE);
    assertOnlyTheFilmIsThere();
  }

  @Test
  void holdersThatGiveWrongSizesAreSkipped() {
    network.holder("eve", resized(7), r -> completedFuture(new byte[7]));
    network.holder("fay", resized(8), r -> completedFuture(new byte[9]));
    network.holder("gus", resized(999_999_999_999_999L), r -> completedFuture(block(FILM, r)));
    network.holder("bob", FILE, sound(FILM));
    Await.until("all four", () -> network.run("search").out().lines().count() == 4);

    assertThat(get("film", "60s").err())
        .contains("eve sent wrong content.", "fay sent a block of the wrong size.");
    assertOnlyTheFilmIsThere();
  }

  @Test
  void aLinkInThePlaceOfThePartialDownloadIsNotFollowed(@TempDir Path elsewhere)
      throws IOException {
    Path other = write(elsewhere.resolve("other"), "mine");
    Files.createSymbolicLink(partial(), other);
    network.holder("bob", FILE, sound(FILM));
    assertThat(get("film", "60s").exitCode()).isOne();
    assertThat(other).hasContent("mine");
  }

  private Result get(String name, String wait) {
    return network.run("get", name, "--to", downloads, "--wait", wait);
  }

  private Function<Blocks.Request, CompletableFuture<byte[]>> sound(byte[] content) {
    return request -> {
      byte[] block = block(content, request);
      if (describe("", block).sha256().equals(request.known())) {
        return completedFuture(new byte[0]);
      }
      sent.add(request.offset());
      return completedFuture(block);
    };
  }

  private static byte[] block(byte[] content, Blocks.Request request) {
    int from = (int) request.offset();
    return Arrays.copyOfRange(content, from, Math.min(content.length, from + Blocks.SIZE));
  }

  private static SharedFile resized(long size) {
    return new SharedFile(FILE.sha256(), size, FILE.name());
  }

  private Path partial() {
    return downloads.resolve(FILE.sha256() + "-" + FILM.length + ".v1.part");
  }

  private void assertOnlyTheFilmIsThere() {
    assertThat(downloads.toFile().list()).containsExactly("film");
    assertThat(downloads.resolve("film")).hasBinaryContent(FILM);
  }
}
