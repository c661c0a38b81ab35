package dev.earshot.samples.chat;

import static dev.earshot.samples.chat.Entry.ROOM;
import static dev.earshot.samples.chat.Entry.State.RECEIVED;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.samples.chat.Chat.Person;
import dev.earshot.samples.chat.Entry.Postmark;
import dev.earshot.samples.chat.Entry.Seal;
import dev.earshot.samples.chat.Party.Guest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Alice, Bob and Carol in a line. */
class ChatTest {
  private Party party;
  private Guest alice;
  private Guest bob;
  private Guest carol;

  @BeforeEach
  void meet(@TempDir Path data) throws IOException {
    party = new Party(data, 1);
    party.sim.link("alice", "bob");
    party.sim.link("bob", "carol");
    alice = party.join("alice");
    bob = party.join("bob");
    carol = party.join("carol");
    party.pass(3);
  }

  @AfterEach
  void part() throws IOException {
    party.close();
  }

  @Test
  void theRoomReachesAllAndADirectMessageOne() {
    alice.send(ROOM, "hello, all");
    alice.send("carol", "hello, you");
    assertThat(alice.with("carol")).containsExactly("SENT hello, you");
    party.pass(1);
    assertThat(alice.with(ROOM)).containsExactly("SENT hello, all");
    assertThat(alice.with("carol")).containsExactly("DELIVERED hello, you");
    assertThat(carol.with(ROOM)).containsExactly("RECEIVED hello, all");
    assertThat(carol.with("alice")).containsExactly("RECEIVED hello, you");
    assertThat(bob.chat().entries()).extracting(Entry::text).containsExactly("hello, all");
  }

  @Test
  void waitingMessagesOutliveBothProgramsAndKeepTheirOrderAndTime() throws IOException {
    party.crash("carol");
    Instant written = party.sim.now();
    alice.send("carol", "one");
    party.pass(15);
    alice.send("carol", "two");
    party.crash("alice");
    party.pass(600);
    alice = party.join("alice");
    party.pass(5);
    assertThat(alice.with("carol")).containsExactly("WAITING one", "WAITING two");

    carol = party.join("carol");
    party.pass(5);
    assertThat(alice.with("carol")).containsExactly("DELIVERED one", "DELIVERED two");
    assertThat(carol.with("alice")).containsExactly("RECEIVED one", "RECEIVED two");
    assertThat(carol.chat().entries().iterator().next().written())
        .isBetween(written, written.plusSeconds(2));
  }

  @Test
  void aSentMessageWaitsAgainOnceItsReaderIsKnownToBeGone() throws IOException {
    party.crash("carol");
    alice.send("carol", "hello");
    assertThat(alice.with("carol")).containsExactly("SENT hello");
    party.pass(15);
    assertThat(alice.with("carol")).containsExactly("WAITING hello");
  }

  @Test
  void aLostReceiptAndTwoRestartsDoNotDoubleAMessage() throws IOException {
    alice.send("carol", "once");
    party.sim.runUntil(() -> !carol.with("alice").isEmpty(), ofSeconds(5));
    party.crash("carol");
    party.crash("alice");
    assertThat(alice.with("carol")).containsExactly("SENT once");
    alice = party.join("alice");
    assertThat(alice.with("carol")).containsExactly("WAITING once");
    carol = party.join("carol");
    party.pass(15);
    assertThat(alice.with("carol")).containsExactly("DELIVERED once");
    assertThat(carol.with("alice")).containsExactly("RECEIVED once");
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void everyMessageArrivesOnceAndInOrderThroughLossAndCrashes(long seed) throws IOException {
    Random random = new Random(seed);
    party.sim.link("alice", "bob", 0.8, 0.8);
    party.sim.link("bob", "carol", 0.8, 0.8);
    List<String> expected = new ArrayList<>();
    for (int i = 0; i < 40; i++) {
      alice.send("carol", "number " + i);
      expected.add("RECEIVED number " + i);
      party.sim.run(ofMillis(random.nextInt(random.nextBoolean() ? 8 : 3_000)));
      if (random.nextInt(4) == 0) {
        party.crash("alice");
        alice = party.join("alice");
      } else if (random.nextInt(3) == 0) {
        party.crash("carol");
        carol = party.join("carol");
      }
    }
    party.pass(120);
    assertThat(carol.with("alice")).isEqualTo(expected);
    assertThat(alice.with("carol")).hasSize(40).allMatch(line -> line.startsWith("DELIVERED"));
  }

  @Test
  void aCancelledMessageIsMarkedAndGoesNoFurtherAndARepeatedIdAddsNothing() throws IOException {
    UUID first = UUID.randomUUID();
    UUID second = UUID.randomUUID();
    alice.chat().send("dave", first, "first");
    alice.chat().send("dave", second, "second");
    alice.chat().send("dave", second, "second");
    alice.chat().cancel(first);
    party.crash("alice");
    alice = party.join("alice");
    party.sim.link("carol", "dave");
    Guest dave = party.join("dave");
    party.pass(15);
    assertThat(dave.with("alice")).containsExactly("RECEIVED second");
    assertThat(alice.with("dave")).containsExactly("CANCELLED first", "DELIVERED second");
    assertThatThrownBy(() -> alice.chat().cancel(second)).hasMessageContaining("no longer waiting");
  }

  @Test
  void aReaderWhoCannotSaveTakesNoMoreMailUntilSheCan() throws IOException {
    Path fault = party.breakDiskOf("carol");
    alice.send("carol", "keep this");
    alice.send("carol", "and this");
    party.pass(10);
    assertThat(alice.with("carol")).endsWith("SENT and this");
    assertThat(carol.screen().toString()).containsOnlyOnce("Cannot write to the disk");
    assertThatThrownBy(() -> carol.send(ROOM, "hello")).hasMessageContaining("Cannot write");
    assertThat(carol.chat().entries()).isEmpty();

    Files.delete(fault);
    party.pass(5);
    assertThat(carol.with("alice")).containsExactly("RECEIVED keep this", "RECEIVED and this");
  }

  @Test
  void anotherCarriesASealedMessageAndItsReceipt() throws IOException {
    StringBuilder air = new StringBuilder();
    party.sim.tap((from, datagram) -> air.append(ISO_8859_1.decode(datagram.duplicate())));
    party.crash("carol");
    party.pass(15);
    Instant written = party.sim.now();
    alice.send("carol", "at noon");
    party.pass(5);
    party.crash("alice");
    party.pass(600);
    carol = party.join("carol");
    party.pass(10);
    Entry arrived = carol.chat().entries().get(0);
    assertThat(arrived.postmark().seal()).isEqualTo(Seal.SEALED);
    assertThat(arrived.written()).isBetween(written.minusSeconds(1), written.plusSeconds(2));

    party.crash("carol");
    party.pass(15);
    alice = party.join("alice");
    party.pass(10);
    assertThat(alice.with("carol")).containsExactly("DELIVERED at noon");
    assertThat(air).contains("alice").doesNotContain(arrived.text());
  }

  @Test
  void aChangedKeyIsFlaggedAndGetsNothingUntilItIsConfirmed() throws IOException {
    String oldKey = carol.chat().key();
    assertThat(alice.type("/key carol")).contains(oldKey + ", not confirmed");
    assertThat(alice.type("/confirm carol " + bob.chat().key())).contains("not a key that carol");
    assertThat(alice.type("/confirm carol " + oldKey)).contains(oldKey + ", confirmed");
    party.crash("carol");
    party.loseFolderOf("carol");
    carol = party.join("carol");
    party.pass(15);
    assertThat(alice.screen().toString()).containsOnlyOnce("Another key has turned up for carol");

    carol.send("alice", "it is me");
    alice.send("carol", "a secret");
    party.pass(15);
    assertThat(alice.screen().toString()).contains("came with another key");
    assertThat(carol.with("alice")).containsExactly("DELIVERED it is me");
    assertThat(alice.type("/forget carol")).contains("would go unsealed");

    party.crash("alice");
    alice = party.join("alice");
    assertThat(alice.type("/key carol")).contains(oldKey + ", confirmed", carol.chat().key());
    alice.type("/confirm carol " + carol.chat().key());
    party.pass(15);
    assertThat(carol.with("alice")).endsWith("RECEIVED a secret");
  }

  @Test
  void whatCameFromAKeyThatIsNoLongerTheNamesIsMarked() throws IOException {
    carol.send("alice", "from the first key");
    party.pass(2);
    party.crash("carol");
    party.loseFolderOf("carol");
    carol = party.join("carol");
    party.pass(15);
    carol.send("alice", "from the second");
    party.pass(5);
    assertThat(sealsAt(alice)).containsExactly(Seal.SEALED, Seal.OTHER_KEY);

    alice.chat().confirm("carol", carol.chat().key());
    party.crash("alice");
    assertThat(sealsAt(party.join("alice"))).containsExactly(Seal.OTHER_KEY, Seal.SEALED);
  }

  private static List<Seal> sealsAt(Guest guest) {
    return guest.chat().entries().stream().map(entry -> entry.postmark().seal()).toList();
  }

  @Test
  void theTerminalTellsAnUnsealedMessageFromASealedOne() {
    carol.send("alice", "sealed");
    carol.send(ROOM, "for all");
    party.pass(2);
    assertThat(alice.screen().toString()).contains("> sealed").doesNotContain("not sealed");

    byte[] letter = new Letter(UUID.randomUUID(), Duration.ZERO, "plain").encode();
    party.sim.await(
        carol
            .node()
            .messages()
            .request(NodeId.of("alice"), Letter.DIRECT_TOPIC, letter, ofSeconds(9)),
        ofSeconds(10));
    party.pass(1);
    assertThat(alice.screen().toString()).containsSubsequence("> plain", "not sealed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\ufeff", "\u200b", "\u00a0"})
  void anInvisibleCharacterBeforeACommandKeepsItOutOfTheRoom(String invisible) {
    alice.type(invisible + "/msg carol private");
    assertThat(alice.with(ROOM)).isEmpty();
    assertThat(alice.with("carol")).containsExactly("SENT private");
  }

  @Test
  void aChatWithoutMailOrKeyGetsRequestsAlsoOfWhatWaitedForIt() {
    alice.send("dave", "first");
    party.pass(5);
    party.sim.link("carol", "dave");
    List<String> got = new ArrayList<>();
    party
        .sim
        .start(Earshot.builder("test").id("dave").set("mail", "none"))
        .messages()
        .onRequest(
            Letter.DIRECT_TOPIC,
            message -> {
              got.add(Letter.decode(ByteBuffer.wrap(message.payload())).orElseThrow().text());
              return CompletableFuture.completedFuture(new byte[0]);
            });
    party.pass(5);
    alice.send("dave", "second");
    party.pass(10);
    assertThat(got).containsExactly("first", "second");
    assertThat(alice.with("dave")).containsExactly("DELIVERED first", "DELIVERED second");
    assertThat(alice.node().mail().outbox()).isEmpty();
  }

  @Test
  void distancesAreMeasuredWhenTheUserLooks() throws IOException {
    party.sim.link("carol", "dave");
    party.sim.start(Earshot.builder("test").id("dave"));
    party.pass(60);
    alice.chat().measure();
    party.pass(5);
    assertThat(alice.chat().people()).extracting(Person::hops).containsExactly(1, 2, 3);
    party.crash("carol");
    party.pass(15);
    assertThat(alice.chat().people()).extracting(Person::hops).containsExactly(1);
  }

  @Test
  void anEmojiCountsAsOneCharacterAndFitsAChatOfTheFirstRelease() {
    String thumbs = "👍🏽".repeat(2_000);
    alice.send(ROOM, thumbs);
    party.pass(2);
    List<String> parts = bob.chat().entries().stream().map(Entry::text).toList();
    assertThat(parts).containsExactlyElementsOf(Collections.nCopies(4, "👍🏽".repeat(500)));
    assertThatThrownBy(() -> alice.send(ROOM, thumbs + "x")).hasMessageContaining("2,000");
  }

  @Test
  void peopleAreHereWatchedOrMetWithinTheHour() throws IOException {
    carol.chat().setStatus("at the gate");
    alice.chat().watch("carol", true);
    party.pass(2);
    assertThat(alice.chat().people())
        .extracting(Person::name, Person::status, Person::isHere, person -> person.met() != null)
        .containsExactly(tuple("bob", "", true, true), tuple("carol", "at the gate", true, false));

    party.crash("bob");
    party.pass(3_500);
    assertThat(alice.chat().people())
        .extracting(Person::name, Person::isHere)
        .containsExactly(tuple("bob", false), tuple("carol", false));
    party.pass(200);
    assertThat(alice.chat().people()).extracting(Person::name).containsExactly("carol");
  }

  @Test
  void theStatusAndTheWatchedOutliveARestart() throws IOException {
    alice.chat().setStatus("über den Berg");
    alice.chat().watch("dave", true);
    party.crash("alice");
    alice = party.join("alice");
    party.pass(10);
    assertThat(carol.node().statusOf(NodeId.of("alice"))).contains("über den Berg");
    assertThat(alice.chat().people())
        .filteredOn(Person::isWatched)
        .extracting(Person::name)
        .containsExactly("dave");
  }

  @Test
  void bytesThatAreNoMessageAreDropped() {
    party.sim.link("alice", "other-app");
    Earshot other = party.sim.start(Earshot.builder("test").id("other-app"));
    byte[] tooLong = new Letter(UUID.randomUUID(), Duration.ZERO, "x".repeat(2_001)).encode();
    for (byte[] payload : List.of(new byte[0], new byte[19], new byte[20], tooLong)) {
      party.sim.await(other.messages().broadcast(Letter.ROOM_TOPIC, payload), ofSeconds(10));
      var answer =
          other.messages().request(NodeId.of("alice"), Letter.DIRECT_TOPIC, payload, ofSeconds(9));
      assertThatThrownBy(() -> party.sim.await(answer, ofSeconds(10)))
          .hasMessageContaining("Not saved");
    }
    assertThat(alice.chat().entries()).isEmpty();
  }

  @Test
  void whatIsPastALimitIsRefused() {
    assertThatThrownBy(() -> alice.send(ROOM, "x".repeat(2_001))).hasMessageContaining("2,000");
    assertThatThrownBy(() -> alice.send("alice", "hello")).hasMessageContaining("your own name");
    assertThatThrownBy(() -> alice.chat().setStatus("x".repeat(257))).hasMessageContaining("256");
    for (int i = 0; i < Outbox.CAPACITY; i++) {
      alice.send("dave", "hello");
    }
    assertThatThrownBy(() -> alice.send("dave", "hello")).hasMessageContaining("500 messages");
    for (int i = 0; i < Chat.MAX_WATCHED; i++) {
      alice.chat().watch("friend " + i, true);
    }
    assertThatThrownBy(() -> alice.chat().watch("dave", true)).hasMessageContaining("200 people");
  }

  @Test
  void aFloodInTheRoomDisplacesOnlyTheRoom() throws IOException {
    alice.send("dave", "waiting");
    bob.send("alice", "direct");
    party.pass(1);
    party.crash("alice");
    Path folder = party.folderOf("alice");
    Instant now = party.sim.now();
    for (int i = 0; i < History.CAPACITY - 2; i++) {
      long number = now.toEpochMilli() + i;
      Entry noise =
          new Entry(
              number, UUID.randomUUID(), ROOM, "bob", "noise " + i, now, RECEIVED, Postmark.NONE);
      Files.writeString(folder.resolve("message-" + number + ".json"), noise.toJson().encode());
    }
    alice = party.join("alice");
    party.pass(3);
    bob.send(ROOM, "more");
    carol.send(ROOM, "more");
    party.pass(1);
    party.crash("alice");
    alice = party.join("alice");
    assertThat(alice.with("dave")).containsExactly("WAITING waiting");
    assertThat(alice.with("bob")).containsExactly("RECEIVED direct");
    assertThat(alice.with(ROOM)).hasSize(History.CAPACITY - 2).startsWith("RECEIVED noise 2");
  }

  @Test
  void aDamagedFileIsNamedAndLeftAlone() throws IOException {
    party.crash("alice");
    Path file = Files.writeString(party.folderOf("alice").resolve("message-1.json"), "{\"text\":");
    assertThatThrownBy(() -> party.join("alice")).hasMessageContaining("Cannot read " + file);
    assertThat(file).exists();
  }
}
