package dev.earshot.mail;

import static dev.earshot.mail.MailNetwork.texts;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Message;
import dev.earshot.Posting;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * Opens folders of format 1, as every release must. Bob was killed while his listener had sealed
 * mail from Alice. He also has mail of his own for Carol, carries some of Dave's for her, and has a
 * record of the mail that Dave's folder still holds.
 */
class FormatOneTest {
  private static final String BOBS_IDENTITY =
      "es1_9LCVgPU-IuJI_KHs3R32ahOn2YRzX1q3QQsC6buSRYe5SY0d9GGrK9hcTP49hDhpHl03I7mHAIDTqQGRZw8biA";
  private static final String ALICES_KEY = "ep1_eAZbK9yY9h2jEf5IFtwpZtegf0xcjBPv0yuh8J3FhCc";

  @Test
  void opensWhole() throws IOException {
    MailNetwork net = new MailNetwork(1);
    try (InputStream in = getClass().getResourceAsStream("folders-1.txt")) {
      new String(in.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .map(line -> line.split(" ", -1))
          .forEach(row -> net.folder(row[0]).files.put(row[1], HexFormat.of().parseHex(row[2])));
    }
    net.start("bob", "identity", BOBS_IDENTITY, "trust.peer.alice", ALICES_KEY);
    net.startAll("carol", "dave");
    assertThat(net.node("bob").mail().outbox())
        .map(Posting::id)
        .containsExactly("9fecff98debb392b");
    Posting daves = net.node("dave").mail().outbox().get(0);
    List<Message> bobs = net.listen("bob");
    List<Message> carols = net.listen("carol");

    net.meet("bob", "carol");
    net.meet("bob", "dave");

    assertThat(texts(bobs)).containsExactly("begun");
    assertThat(bobs.get(0).postingId()).hasValue("4d26a0490fcc48e5");
    assertThat(bobs.get(0).isSealed() && bobs.get(0).isRedelivery()).isTrue();
    assertThat(texts(carols)).containsExactly("own", "carried");
    assertThat(daves.delivered()).isCompleted();
    assertThat(net.warnings("bob")).isEmpty();
  }
}
