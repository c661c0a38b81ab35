package dev.earshot.mail;

import dev.earshot.spi.Context;
import dev.earshot.spi.MailProtocol;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import java.util.List;

/** Provides {@code mail=carry}. */
public final class CarryProvider implements Provider<MailProtocol> {
  static final Setting<Integer> QUOTA = Setting.integer("mail.quota", 16 << 20, 0, 1 << 30);

  /** Creates the provider. */
  public CarryProvider() {}

  @Override
  public Class<MailProtocol> kind() {
    return MailProtocol.class;
  }

  @Override
  public String name() {
    return "carry";
  }

  @Override
  public int wireId() {
    return 0x70;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(QUOTA);
  }

  @Override
  public MailProtocol create(Context context) {
    return new Carry(context);
  }
}
