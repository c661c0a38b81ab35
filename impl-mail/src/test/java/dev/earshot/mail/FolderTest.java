package dev.earshot.mail;

import static dev.earshot.mail.MailNetwork.texts;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.Posting;
import dev.earshot.testkit.TestNetwork;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a node makes of the folder that it finds. */
class FolderTest {
  private final MailNetwork net = new MailNetwork(1);

  @Test
  void aFolderOnDiskServesOneNodeOfOneIdAtATime(@TempDir Path root) throws IOException {
    TestNetwork real = new TestNetwork(1, "mail.folder", root.resolve("new/mail").toString());
    Posting posting =
        real.start("alice").mail().post(NodeId.of("bob"), "t", new byte[1], ofDays(1));
    real.await(posting.stored());

    assertThatThrownBy(() -> real.start("carol")).hasMessageContaining("is in use");
    real.crash("alice");
    assertThatThrownBy(() -> real.start("carol")).hasMessageContaining("belongs to the id \"alice");
    Posting last = real.start("alice").mail().post(NodeId.of("bob"), "t", new byte[1], ofDays(1));
    real.close("alice");
    assertThat(real.start("alice").mail().outbox())
        .map(Posting::id)
        .containsExactly(posting.id(), last.id());
    real.close("alice");
    real.await(last.stored());
    String file = Files.createFile(root.resolve("file")).toString();
    assertThatThrownBy(() -> real.start("alice", "mail.folder", file))
        .hasMessageContaining("cannot be opened as a folder");
  }

  @Test
  void aPostingOfAnEarlierRunGetsItsReceipt() {
    net.startAll("alice", "bob").listen("bob");
    net.await(net.post("alice", "bob", "hello").stored());
    net.restart("alice");
    Posting restored = net.node("alice").mail().outbox().get(0);

    net.meet("alice", "bob");

    assertThat(restored.reader()).isEqualTo(NodeId.of("bob"));
    assertThat(restored.delivered()).isCompleted();
  }

  @Test
  void theTimeBetweenRunsCountsTowardsTheLifetime() {
    net.start("alice");
    net.post("alice", "bob", new byte[1], ofSeconds(100));
    net.await(net.post("alice", "bob", new byte[1], ofMinutes(5)).stored());
    net.crash("alice");

    net.run(200).start("alice");

    assertThat(net.run(1).node("alice").mail().outbox()).hasSize(1);
    assertThat(net.run(100).node("alice").mail().outbox()).isEmpty();
  }

  @Test
  void damagedFilesAreNamedAndHarmNoOtherMail() {
    net.startAll("alice", "bob");
    List<Message> got = net.listen("bob");
    List.of("a", "b", "c").forEach(text -> net.post("alice", "bob", text));
    net.run(1).crash("alice");
    MemoryFolder folder = net.folder("alice");
    String damaged = folder.mailFiles().get(0);
    folder.files.get(damaged)[50] ^= 1;
    folder.files.put("earshot.folder", new byte[3]);
    folder.files.put("earshot.receipts", new byte[100]);

    net.start("alice");
    net.meet("alice", "bob");

    assertThat(got).hasSize(2);
    assertThat(net.warnings("alice")).hasSize(3).anyMatch(text -> text.contains(damaged));
    assertThat(folder.files).containsKey(damaged + ".damaged");
  }

  @Test
  void aFolderOfALaterVersionIsLeftAlone() {
    ByteBuffer file = ByteBuffer.allocate(9).putInt(0x45534d46).put((byte) 2);
    CRC32C crc = new CRC32C();
    crc.update(file.array(), 0, 5);
    net.folder("alice").files.put("earshot.folder", file.putInt((int) crc.getValue()).array());

    assertThatThrownBy(() -> net.start("alice")).hasMessageContaining("has the format 2");
    assertThat(net.folder("alice").files.values()).containsExactly(file.array());
  }

  @Test
  void aListenerThatClosesTheNodeDoesNotGetItsMailAgain() {
    net.chain("alice", "bob");
    net.node("bob").mail().onMail(MailNetwork.TOPIC, mail -> net.close("bob"));
    List.of("first", "second").forEach(text -> net.post("alice", "bob", text));
    net.run(5).start("bob");
    List<Message> got = net.listen("bob");

    net.run(10);

    assertThat(texts(got)).containsExactly("second");
    assertThat(got.get(0).isRedelivery()).isFalse();
  }

  @Test
  void theRecordOfDeliveriesOutlastsItsCompaction() {
    net.startAll("alice", "courier", "bob").listen("bob");
    net.post("alice", "bob", "old");
    net.meet("alice", "courier");
    net.meet("alice", "bob");
    byte[] journal = net.folder("bob").files.get("earshot.receipts");
    ByteBuffer grown = ByteBuffer.allocate(600 * journal.length);
    while (grown.hasRemaining()) {
      grown.put(journal);
    }
    net.folder("bob").files.put("earshot.receipts", grown.array());
    net.restart("bob");
    net.listen("bob");
    net.await(net.post("bob", "bob", "note").delivered());
    assertThat(net.folder("bob").files.get("earshot.receipts")).hasSizeLessThan(300);

    net.restart("bob");
    List<Message> got = net.listen("bob");
    net.meet("courier", "bob");

    assertThat(got).isEmpty();
    assertThat(net.folder("courier").mailFiles()).isEmpty();
  }
}
