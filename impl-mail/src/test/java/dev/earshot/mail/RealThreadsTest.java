package dev.earshot.mail;

import static java.time.Duration.ofDays;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Earshot;
import dev.earshot.Message;
import dev.earshot.testkit.MemoryLine;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RealThreadsTest {
  @TempDir Path folder;

  @Test
  void closingKeepsWhatWasJustPostedAndDoesNotRepeatWhatWasJustDelivered() throws Exception {
    try (Earshot node = start()) {
      node.mail().post(node.id(), "t", new byte[] {1}, ofDays(1));
    }
    assertThat(firstMailOfANewRun().payload()).containsExactly(1);

    try (Earshot node = start()) {
      assertThat(node.mail().outbox()).isEmpty();
      node.mail().post(node.id(), "t", new byte[] {2}, ofDays(1)).stored().get(1, MINUTES);
    }
    assertThat(firstMailOfANewRun().payload()).containsExactly(2);
  }

  /** Closes the node as soon as the listener has begun. */
  private Message firstMailOfANewRun() throws Exception {
    try (Earshot node = start()) {
      CompletableFuture<Message> first = new CompletableFuture<>();
      node.mail().onMail("t", first::complete);
      return first.get(1, MINUTES);
    }
  }

  private Earshot start() {
    return Earshot.builder("line")
        .id("alice")
        .set("mail.folder", folder.toString())
        .transport(new MemoryLine().nextTransport())
        .start();
  }
}
