package dev.earshot.udp;

import dev.earshot.spi.Context;
import dev.earshot.spi.Provider;
import dev.earshot.spi.Setting;
import dev.earshot.spi.Transport;
import dev.earshot.udp.config.UdpSettings;
import java.util.List;

/** Provides the transport named {@code udp}. */
public final class UdpProvider implements Provider<Transport> {
  /** Creates the provider, as {@link java.util.ServiceLoader} does. */
  public UdpProvider() {}

  @Override
  public Class<Transport> kind() {
    return Transport.class;
  }

  @Override
  public String name() {
    return "udp";
  }

  @Override
  public List<Setting<?>> settings() {
    return UdpSettings.ALL;
  }

  @Override
  public Transport create(Context context) {
    return new UdpTransport(context);
  }
}
