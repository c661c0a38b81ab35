package dev.earshot.integration.release;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.Earshot;
import dev.earshot.Message;
import dev.earshot.NodeId;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;

/** The part of {@link App} that the first release lacks, and so never loads. */
final class LaterCalls {
  private LaterCalls() {}

  static Object answer(Earshot node, String word, NodeId peer)
      throws ExecutionException, InterruptedException, TimeoutException {
    return switch (word) {
      case "sealed" -> node.messages().isSealed(peer);
      case "post" -> node.mail().post(peer, "t", new byte[3_000], Duration.ofDays(1)).isSealed();
      case "leaf", "relay" -> {
        node.setLeaf(word.equals("leaf"));
        yield "done";
      }
      case "sleep" -> node.sleep(Duration.ofHours(1)).thenApply(silent -> "done").get(30, SECONDS);
      case "wake" -> {
        node.wake();
        yield "done";
      }
      case "outbox" -> node.mail().outbox().stream().map(posting -> posting.reader()).toList();
      case "read" -> {
        CompletableFuture<Message> first = new CompletableFuture<>();
        node.mail().onMail("t", first::complete);
        Message mail = first.get(30, SECONDS);
        yield mail.sender() + " over " + mail.hops();
      }
      default -> throw new IllegalArgumentException(word);
    };
  }
}
