package dev.earshot.cli.gateway;

import dev.earshot.Earshot;
import dev.earshot.Message;
import dev.earshot.Messages;
import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.cli.common.Json;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** The methods for broadcasts, direct messages and requests. */
final class MessageMethods {
  private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(10);

  private final Messages messages;
  private final Program program;

  private MessageMethods(Messages messages, Program program) {
    this.messages = messages;
    this.program = program;
  }

  static void addTo(Methods methods, Earshot node, Program program) {
    MessageMethods calls = new MessageMethods(node.messages(), program);
    methods.addAsync("broadcast", "topic " + Payloads.PARAMETERS, calls::broadcast);
    methods.addAsync("send", "to topic " + Payloads.PARAMETERS + " keepTrying?", calls::send);
    methods.addAsync("request", "to topic " + Payloads.PARAMETERS + " timeout?", calls::request);
    methods.add(
        "onMessage",
        "topic",
        params -> program.handles.open(handle -> calls.onMessage(params.text("topic"), handle)));
    methods.add(
        "onRequest",
        "topic",
        params -> program.handles.open(handle -> calls.onRequest(params.text("topic"), handle)));
  }

  private CompletableFuture<Void> broadcast(Params params) {
    return messages.broadcast(params.text("topic"), Payloads.of(params));
  }

  private CompletableFuture<Void> send(Params params) {
    NodeId to = params.peer("to");
    String topic = params.text("topic");
    byte[] payload = Payloads.of(params);
    return params
        .seconds("keepTrying")
        .map(time -> messages.send(to, topic, payload, time))
        .orElseGet(() -> messages.send(to, topic, payload));
  }

  private CompletableFuture<Json> request(Params params) {
    Duration timeout = params.seconds("timeout").orElse(DEFAULT_TIMEOUT);
    return messages
        .request(params.peer("to"), params.text("topic"), Payloads.of(params), timeout)
        .thenApply(Payloads::toJson);
  }

  private Subscription onMessage(String topic, int handle) {
    return messages.onMessage(
        topic, message -> program.tell("message", handle, toJson(topic, message)));
  }

  private Subscription onRequest(String topic, int handle) {
    return messages.onRequest(
        topic, asked -> program.ask("answer", handle, toJson(topic, asked), Payloads::ofResult));
  }

  private static Json toJson(String topic, Message message) {
    return Payloads.toJson(message.payload())
        .put("topic", topic)
        .put("from", message.sender())
        .put("hops", message.hops());
  }
}
