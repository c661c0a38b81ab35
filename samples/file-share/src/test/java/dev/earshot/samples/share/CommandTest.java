package dev.earshot.samples.share;

import static dev.earshot.samples.share.Network.content;
import static dev.earshot.samples.share.Network.describe;
import static dev.earshot.samples.share.Network.write;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.lab.Await;
import dev.earshot.samples.share.Network.Result;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What people and scripts see. */
class CommandTest {
  private final Network network = new Network();
  @TempDir Path shared;
  @TempDir Path downloads;

  @AfterEach
  void stop() {
    network.close();
  }

  @Test
  void aFileIsFoundAndFetchedOnceBesideOneOfTheSameName() throws IOException {
    byte[] map = content(200_000, 1);
    String hash = describe("", map).sha256();
    Files.write(shared.resolve("Site map.pdf"), map);
    write(downloads.resolve("Site map.pdf"), "mine");
    Files.createSymbolicLink(downloads.resolve("Site map (2).pdf"), shared.resolve("nothing"));
    network.share("alice", shared);

    assertThat(network.run("search", "MAP", "--tsv", "--wait", "60s"))
        .isEqualTo(new Result(0, hash + "\t200000\talice\tSite map.pdf\n", ""));
    Result got = network.run("get", "site", "map", "--to", downloads, "--progress");
    Path copy = downloads.resolve("Site map (3).pdf");
    assertThat(got.exitCode()).isZero();
    assertThat(got.out()).isEqualTo(copy + "\n");
    assertThat(got.err()).contains("[" + "#".repeat(30) + "] 100%  200.0 kB of 200.0 kB");
    assertThat(copy).hasBinaryContent(map);
    assertThat(downloads.resolve("Site map.pdf")).hasContent("mine");
    assertThat(shared.resolve("nothing")).doesNotExist();

    assertThat(network.run("get", hash, "--to", downloads).out()).isEqualTo(copy + "\n");
    assertThat(downloads.toFile().list()).hasSize(3);
  }

  @Test
  void severalMatchesAreListedUnlessOneHasTheWholeName() throws IOException {
    write(shared.resolve("notes.txt"), "");
    write(shared.resolve("old notes.txt"), "old");
    network.share("alice", shared);

    Result several = network.run("get", "notes", "--to", downloads, "--wait", "60s");
    assertThat(several.exitCode()).isEqualTo(4);
    assertThat(several.err())
        .startsWith("e3b0c44298fc       0 B  notes.txt  (alice, 1 hop)\n")
        .hasLineCount(3);
    assertThat(network.run("get", "notes.txt", "--to", downloads).exitCode()).isZero();
    assertThat(downloads.toFile().list()).containsExactly("notes.txt");
    assertThat(downloads.resolve("notes.txt")).isEmptyFile();
  }

  @Test
  void theStartOfAWordFindsItAndAWholeWordIsPreferred() throws IOException {
    write(shared.resolve("schedule.txt"), "1");
    write(shared.resolve("school.txt"), "2");
    write(shared.resolve("schoolbook.txt"), "3");
    network.share("alice", shared);

    assertThat(network.run("search", "SCHED", "--wait", "60s").out())
        .endsWith("  schedule.txt  (alice, 1 hop)\n")
        .hasLineCount(1);
    assertThat(network.run("get", "school", "--to", downloads, "--wait", "60s").out())
        .endsWith("/school.txt\n");
  }

  @Test
  void aHolderWithTheKeysOfTheFirstReleaseIsFoundByWholeWords() {
    SharedFile file = describe("site map", new byte[1]);
    Set<String> keys =
        Set.of(
            "share1",
            "share1#" + file.sha256(),
            "share1:" + file.id(),
            "share1:site",
            "share1:map");
    assertThat(file.offer().keys()).containsAll(keys);
    network.node("old").publish(Offer.of(keys, file.sha256() + " 1 site map"));
    assertThat(network.run("search", "site", "--wait", "60s").out()).contains("site map  (old, ");
  }

  @Test
  void aCacheShowsAFileWhoseHolderIsAwayAndGetWaitsForIt() throws IOException {
    byte[] map = content(10, 1);
    SharedFile file = describe("map", map);
    Earshot bystander = network.node("bystander");
    network.holder("bob", describe("maple", new byte[1]), r -> completedFuture(new byte[1]));
    Earshot alice = network.holder("alice", file, request -> completedFuture(map));
    Query cached = SharedFile.query("map").withHops(0);
    Await.until(
        "a search has filled the cache",
        () ->
            network.run("search", "map").exitCode() == 0
                && !bystander.lookup(cached).join().isEmpty());
    alice.close();
    Await.until("she has left", () -> !bystander.isPresent(alice.id()));

    Await.until(
        "it is marked", () -> network.run("search", "map").out().contains("map  (alice, away)"));
    assertThat(network.run("search", "map", "--tsv").out()).contains("bob").doesNotContain("alice");
    Result gaveUp = network.run("get", "map", "--to", downloads, "--wait", "0s");
    assertThat(gaveUp.exitCode()).isEqualTo(3);
    assertThat(gaveUp.err()).contains("(alice, away)");

    StringWriter err = new StringWriter();
    CompletableFuture<Result> got =
        CompletableFuture.supplyAsync(
            () -> network.runWith(err, "get", "map", "--to", downloads, "--wait", "60s"));
    Await.until("it waits", () -> err.toString().contains("Waiting for a holder"));
    network.holder("alice", file, request -> completedFuture(map));
    assertThat(got.join().exitCode()).isZero();
    assertThat(downloads.resolve("map")).hasBinaryContent(map);
  }

  @Test
  void aFolderIsFetchedWithItsFoldersAndOnlyOnce() throws IOException {
    write(shared.resolve("2024/Photos/a.jpg"), "a");
    write(shared.resolve("2024/Photos/day 1/a.jpg"), "a");
    write(shared.resolve("2024/Photos/day 1/empty"), "");
    write(shared.resolve("2025/photos/b.jpg"), "b");
    write(shared.resolve("2024/photos.txt"), "c");
    network.share("alice", shared);

    Result several = network.run("get", "photos", "--to", downloads, "--wait", "60s");
    assertThat(several.exitCode()).isEqualTo(4);
    assertThat(several.err()).startsWith("2024/Photos/\n2025/photos/\n");
    for (int run = 0; run < 2; run++) {
      Result got = network.run("get", "2024/photos/", "--to", downloads, "--wait", "60s");
      assertThat(got.out()).hasLineCount(3);
      assertThat(filesBelow(downloads))
          .containsExactlyInAnyOrder("Photos/a.jpg", "Photos/day 1/a.jpg", "Photos/day 1/empty");
    }
  }

  @Test
  void aFolderIsIncompleteWithoutTheFileOfAHolderThatIsAway() throws Exception {
    byte[] map = content(10, 1);
    SharedFile here = describe("maps/north", map);
    Earshot bob = network.holder("bob", here, request -> completedFuture(map));
    NodeId away = NodeId.of("alice");
    List<Listing> listings =
        List.of(
            new Listing(describe("maps/east", new byte[1]), away, OptionalInt.empty(), true),
            new Listing(describe("maps/north", new byte[2]), away, OptionalInt.empty(), true),
            new Listing(describe("old/maps/west", new byte[3]), away, OptionalInt.empty(), true),
            new Listing(here, bob.id(), OptionalInt.of(1), false));
    Earshot node = network.node("carol");
    Await.until("bob is here", () -> node.isPresent(bob.id()));
    Progress silent = new Progress(new PrintWriter(new StringWriter()), line -> {}, false);
    FolderDownload download = new FolderDownload(node, downloads, silent, Duration.ZERO);

    assertThatThrownBy(() -> download.run("maps/", listings, path -> {}))
        .hasMessageContaining("lacks 1 of 2");
    assertThat(filesBelow(downloads)).containsExactly("maps/north");
  }

  @Test
  void aFoldersPathsStayInTheTargetAndWhatIsMissingIsNamed() throws IOException {
    byte[] text = "text".getBytes(UTF_8);
    Earshot eve = network.node("eve");
    eve.messages().onRequest(Blocks.TOPIC, request -> completedFuture(text));
    for (String name :
        List.of("f/../../up", "f//etc/root", "f/link/in", "f/..\\..\\back", "f/.ssh/key")) {
      eve.publish(describe(name, text).offer());
    }
    eve.publish(describe("f/a lie", new byte[4]).offer());
    Path target = Files.createDirectories(downloads.resolve("target/f")).getParent();
    Files.createSymbolicLink(target.resolve("f/link"), shared);
    Await.until("all", () -> network.run("search", "--tsv").out().lines().count() == 6);

    Result got = network.run("get", "f", "--to", target, "--wait", "1s");
    assertThat(got.exitCode()).isEqualTo(5);
    assertThat(got.err()).contains("delivers f/a lie", "lacks 1 of 6");
    assertThat(shared).isEmptyDirectory();
    assertThat(filesBelow(downloads))
        .filteredOn(path -> !path.endsWith(".part"))
        .containsExactlyInAnyOrder(
            "target/f/file/file/up",
            "target/f/file/etc/root",
            "target/f/link (2)/in",
            "target/f/back",
            "target/f/ssh/key");
  }

  @Test
  void aPeersNamesStayTextAndStayInTheFolder() throws IOException {
    byte[] text = "text".getBytes(UTF_8);
    SharedFile file = describe("../\033[2J\nx", text);
    // A name with the id in it does not stand in for the file.
    network.node("mal").publish(describe(file.id(), new byte[0]).offer());
    network.holder("eve\t\033", file, request -> completedFuture(text));
    Path inner = Files.createDirectory(downloads.resolve("inner"));

    Await.until("both", () -> network.run("search").out().lines().count() == 2);
    assertThat(network.run("search", "x").out())
        .isEqualTo(file.id() + "       4 B  ../?[2J?x  (eve??, 1 hop)\n");
    assertThat(network.run("get", file.id(), "--to", inner).err()).doesNotContain("\033");
    assertThat(inner.resolve("_[2J_x")).hasContent("text");
    assertThat(downloads.toFile().list()).containsExactly("inner");
  }

  @Test
  void anotherFileUnderTheKeyOfAHashIsNoMatch() {
    String hash = "0".repeat(64);
    String other = describe(hash, new byte[1]).offer().value();
    network.node("eve").publish(Offer.of(SharedFile.query(hash).keys(), other));
    Result result = network.run("get", hash, "--to", downloads, "--wait", "1s");
    assertThat(result.exitCode()).isEqualTo(3);
    assertThat(result.err()).startsWith("share get: No file matches").hasLineCount(1);
  }

  @Test
  void aMissingFolderOrBadSettingGivesOneLine() {
    Path missing = shared.resolve("missing");
    assertThat(network.run("serve", missing))
        .isEqualTo(new Result(2, "", "share serve: " + missing + ": No such folder\n"));
    assertThat(network.run("get", "x", "--to", missing))
        .isEqualTo(new Result(2, "", "share get: " + missing + ": No such folder\n"));
    Result setting = network.run("search", "--set", "udp.prot=1");
    assertThat(setting.exitCode()).isEqualTo(2);
    assertThat(setting.err()).contains("udp.prot").hasLineCount(1);
  }

  @Test
  void aPortInUseGivesOneLine() throws IOException {
    try (DatagramSocket taken =
        new DatagramSocket(network.port, InetAddress.getLoopbackAddress())) {
      Result result = network.run("serve", shared);
      assertThat(result.exitCode()).isOne();
      assertThat(result.err()).contains("port " + network.port).hasLineCount(1);
    }
  }

  private static List<String> filesBelow(Path folder) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile).map(file -> "" + folder.relativize(file)).toList();
    }
  }
}
