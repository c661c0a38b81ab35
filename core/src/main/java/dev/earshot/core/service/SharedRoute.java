package dev.earshot.core.service;

import dev.earshot.Echo;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.spi.Link;
import dev.earshot.spi.MailProtocol;
import dev.earshot.spi.Recipient;
import dev.earshot.spi.Reply;
import dev.earshot.spi.RouteProtocol;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Lets mail use the route provider beside the app. Mail takes the messages on the empty topic,
 * which no app can name. Links and frames go to the provider itself, and not through this class.
 */
public final class SharedRoute implements RouteProtocol {
  public static final String MAIL_TOPIC = "";

  private final RouteProtocol provider;
  private @Nullable MailProtocol mail;

  SharedRoute(RouteProtocol provider) {
    this.provider = provider;
  }

  public void deliverMailTo(MailProtocol mail) {
    this.mail = mail;
  }

  @Override
  public void deliverTo(Recipient app) {
    provider.deliverTo(
        new Recipient() {
          @Override
          public Verdict offer(String topic, Message message) {
            if (!topic.equals(MAIL_TOPIC)) {
              return app.offer(topic, message);
            }
            // Taken also with mail off: a refusal would only have the sender poll.
            if (mail != null) {
              mail.onRouted(message);
            }
            return Verdict.TAKEN;
          }

          @Override
          public Verdict ask(String topic, Message request, Reply<byte[]> answer) {
            return app.ask(topic, request, answer);
          }
        });
  }

  @Override
  public void send(
      NodeId to, String topic, byte[] payload, @Nullable Duration keepTrying, Reply<Void> receipt) {
    provider.send(to, topic, payload, keepTrying, receipt);
  }

  @Override
  public void request(
      NodeId to, String topic, byte[] payload, Duration timeout, Reply<byte[]> answer) {
    provider.request(to, topic, payload, timeout, answer);
  }

  @Override
  public void ping(NodeId to, Reply<Echo> echo) {
    provider.ping(to, echo);
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    provider.onFrame(from, frame);
  }
}
