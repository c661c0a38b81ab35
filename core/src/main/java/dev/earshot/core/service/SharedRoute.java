package dev.earshot.core.service;

import dev.earshot.Echo;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.spi.Link;
import dev.earshot.spi.MailProtocol;
import dev.earshot.spi.Recipient;
import dev.earshot.spi.Reply;
import dev.earshot.spi.RouteProtocol;
import dev.earshot.toolkit.wire.FrameWriter;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Lets mail use the route provider beside the app. Its frames are messages on the empty topic,
 * which no app can name. Links and frames go to the provider itself, and not through this class.
 */
public final class SharedRoute implements RouteProtocol {
  private static final String MAIL_TOPIC = "";

  /**
   * Begins each frame of mail. Sessions use the empty topic too, with lower kinds, and a node of
   * the first release must not take mail for an unsigned message.
   */
  private static final byte MAIL_KIND = 8;

  private final RouteProtocol provider;
  private final OtherTraffic otherTraffic;
  private @Nullable MailProtocol mail;

  SharedRoute(RouteProtocol provider, OtherTraffic otherTraffic) {
    this.provider = provider;
    this.otherTraffic = otherTraffic;
  }

  public void sendMail(NodeId to, byte[] frame, Reply<Void> receipt) {
    provider.send(to, MAIL_TOPIC, new FrameWriter(MAIL_KIND).bytes(frame).toArray(), null, receipt);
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
            byte[] bytes = topic.equals(MAIL_TOPIC) ? message.payload() : null;
            if (bytes == null || bytes.length == 0 || bytes[0] != MAIL_KIND) {
              otherTraffic.onDirectMessage();
              return app.offer(topic, message);
            }
            // Taken also with mail off: a refusal would only have the sender poll.
            if (mail != null) {
              byte[] frame = Arrays.copyOfRange(bytes, 1, bytes.length);
              mail.onRouted(Message.of(message.sender(), frame, message.hops()));
            }
            return Verdict.TAKEN;
          }

          @Override
          public Verdict ask(String topic, Message request, Reply<byte[]> answer) {
            otherTraffic.onDirectMessage();
            return app.ask(topic, request, answer);
          }
        });
  }

  @Override
  public void send(
      NodeId to, String topic, byte[] payload, @Nullable Duration keepTrying, Reply<Void> receipt) {
    otherTraffic.onDirectMessage();
    provider.send(to, topic, payload, keepTrying, receipt);
  }

  @Override
  public void request(
      NodeId to, String topic, byte[] payload, Duration timeout, Reply<byte[]> answer) {
    otherTraffic.onDirectMessage();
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
