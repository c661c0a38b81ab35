package dev.earshot.mail;

import static dev.earshot.mail.MailNetwork.failureOf;
import static dev.earshot.mail.MailNetwork.texts;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.Message;
import dev.earshot.Posting;
import dev.earshot.mail.format.Bits128;
import dev.earshot.mail.format.Envelope;
import dev.earshot.toolkit.wire.FrameWriter;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;

/** What carriers cannot read or change. A rogue carrier is played by editing its folder. */
class SealedMailTest {
  private static final String ALICES = Keys.newIdentity();
  private static final String BOBS = Keys.newIdentity();
  private static final String BOB = "bob@" + Keys.publicKeyOf(BOBS);
  private static final int AGE_AT = 21;
  private static final int ENVELOPE_AT = 40;

  private final MailNetwork net = new MailNetwork(1).startAll("courier", "rogue");

  private List<Message> startBoth(String... bobsSettings) {
    net.start("alice", "identity", ALICES);
    net.set("identity", BOBS);
    net.start(BOB, bobsSettings);
    return net.listen(BOB);
  }

  @Test
  void neitherTheAirNorAnyFolderShowsTopicOrPayload() {
    StringBuilder seen = new StringBuilder();
    net.sim.tap((from, datagram) -> seen.append(ISO_8859_1.decode(datagram.duplicate())));
    List<Message> got = startBoth();
    Posting posting = net.post("alice", BOB, "meet me at noon");
    net.meet("alice", "courier");
    for (String id : List.of("alice", "courier")) {
      assertThat(net.folder(id).mailFiles()).hasSize(1);
      net.folder(id).files.values().forEach(file -> seen.append(new String(file, ISO_8859_1)));
    }
    net.meet("courier", BOB);

    assertThat(texts(got)).containsExactly("meet me at noon");
    assertThat(posting.isSealed() && got.get(0).isSealed()).isTrue();
    assertThat(seen).contains(BOB).doesNotContain("meet", "noon", MailNetwork.TOPIC);
  }

  @Test
  void mailIsSealedForAKeyThatTheAppNamesAndShowsItsAuthorsKeyAndAge() {
    Earshot alice = net.start("alice", "identity", ALICES);
    Earshot bob = net.start("bob", "identity", BOBS);
    List<Message> got = net.listen("bob");
    for (String key : List.of(Keys.publicKeyOf(Keys.newIdentity()), bob.publicKey().get())) {
      byte[] text = key.getBytes(ISO_8859_1);
      assertThat(
              alice.mail().post(bob.id(), key, MailNetwork.TOPIC, text, ofMinutes(60)).isSealed())
          .isTrue();
    }
    net.sim.run(ofMinutes(10));
    net.meet("alice", "bob");

    assertThat(texts(got)).containsExactly(Keys.publicKeyOf(BOBS));
    assertThat(got.get(0).authorKey()).contains(Keys.publicKeyOf(ALICES));
    assertThat(got.get(0).age()).isBetween(ofMinutes(10), ofMinutes(11));
    assertThatThrownBy(() -> alice.mail().post(bob.id(), "bob", "t", new byte[0], ofMinutes(1)))
        .hasMessageContaining("public key");
  }

  @Test
  void aChangedCopyIsRefusedAndDoesNotKeepTheRealOneOut() {
    List<Message> got = startBoth();
    Posting posting = net.post("alice", BOB, "hello");
    net.meet("alice", "rogue");
    net.meet("alice", "courier");
    byte[] file = net.folder("rogue").files.remove(net.folder("rogue").mailFiles().get(0));
    int lifetimeAt = ENVELOPE_AT + 1 + 1 + "alice".length() + 1 + BOB.length();
    for (int at = lifetimeAt; at < file.length - Integer.BYTES; at += 13) {
      byte[] changed = file.clone();
      changed[at] ^= 1;
      plant(changed);
    }
    net.restart("rogue");

    net.meet("rogue", BOB);
    net.meet("rogue", "courier");
    net.meet("rogue", "alice");
    assertThat(got).isEmpty();
    assertThat(net.meter(BOB, "mail.dropped{reason=unreadable}")).isGreaterThan(10);
    assertThat(posting.delivered()).isNotDone();
    net.meet("courier", BOB);

    assertThat(texts(got)).containsExactly("hello");
  }

  @Test
  void aCopyMadeOldDoesNotShortenTheMailsLifeAndOneMadeYoungIsNotDeliveredTwice() {
    List<Message> got = startBoth();
    net.post("alice", BOB, new byte[1], ofMinutes(4));
    net.meet("alice", "rogue");
    byte[] file = net.folder("rogue").files.get(net.folder("rogue").mailFiles().get(0));
    plant(ByteBuffer.wrap(file).putLong(AGE_AT, ofMinutes(3).toMillis()).array());
    net.restart("rogue");
    net.meet("rogue", "courier");
    net.meet("alice", "courier");
    net.run(60);
    net.meet("courier", BOB);
    assertThat(got).hasSize(1);

    net.run(240);
    net.restart(BOB);
    List<Message> again = net.listen(BOB);
    net.folder("rogue").files.clear();
    plant(ByteBuffer.wrap(file).putLong(AGE_AT, 0).array());
    net.restart("rogue");
    net.meet("rogue", BOB);

    assertThat(again).isEmpty();
    assertThat(net.folder("rogue").mailFiles()).isEmpty();
  }

  @Test
  void aReceiptWithoutTheSecretClearsNothing() {
    startBoth();
    Posting posting = net.post("alice", BOB, "hello");
    net.meet("alice", "rogue");
    byte[] file = net.folder("rogue").files.remove(net.folder("rogue").mailFiles().get(0));
    Envelope envelope = envelopeIn(file);
    byte[] header = envelope.header();
    Bits128 lock = Bits128.read(ByteBuffer.wrap(header).position(header.length - Bits128.BYTES));
    FrameWriter record = new FrameWriter(3).int8(32).int16(0).int64(Integer.MAX_VALUE);
    byte[] journal = checked(envelope.receipt(lock).write(record).int32(0).toArray());
    net.folder("rogue").files.put("earshot.receipts", journal);
    net.restart("rogue");

    net.meet("rogue", "alice");

    assertThat(net.folder("alice").files).containsKey("earshot.receipts");
    assertThat(posting.delivered()).isNotDone();
  }

  @Test
  void unsealedMailIsSignedAndPassesOnlyWhatTheReaderAsksFor() {
    net.start("alice", "identity", ALICES);
    net.start("carol");
    net.start("bob", "trust.only", "true", "trust.peer.alice", Keys.publicKeyOf(ALICES));
    net.start("strict", "identity", BOBS, "sealed.only", "true");
    List<Message> got = net.listen("bob");
    List<Message> strict = net.listen("strict");
    net.post("alice", "bob", "signed");
    net.post("alice", "strict", "unsealed");
    net.post("carol", "bob", "untrusted");
    Posting refused = net.post("strict", "bob", "cannot be sealed");
    List.of("alice", "carol").forEach(id -> net.meet(id, "courier"));
    net.restart("alice");
    net.post("alice", "bob", "forged");
    List.of("alice", "bob", "strict").forEach(id -> net.meet(id, "courier"));

    assertThat(texts(got)).containsExactly("signed");
    assertThat(got.get(0).isSealed()).isFalse();
    assertThat(strict).isEmpty();
    assertThat(failureOf(refused.stored())).hasMessageContaining("sealed.only");
  }

  private void plant(byte[] file) {
    net.folder("rogue").files.put(envelopeIn(file).id + ".mail", checked(file.clone()));
  }

  private static Envelope envelopeIn(byte[] file) {
    return new Envelope(Arrays.copyOfRange(file, ENVELOPE_AT, file.length - Integer.BYTES));
  }

  private static byte[] checked(byte[] file) {
    CRC32C crc = new CRC32C();
    crc.update(file, 0, file.length - Integer.BYTES);
    return ByteBuffer.wrap(file).putInt(file.length - Integer.BYTES, (int) crc.getValue()).array();
  }
}
