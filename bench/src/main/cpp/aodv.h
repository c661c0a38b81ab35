// ns-3's own IP stack and AODV on the radios of channel.cc, and counts of what they carry.

#pragma once

#include <ns3/aodv-helper.h>
#include <ns3/aodv-routing-protocol.h>
#include <ns3/arp-cache.h>
#include <ns3/core-module.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/ipv4-address-helper.h>
#include <ns3/ipv4-interface.h>
#include <ns3/ipv4-l3-protocol.h>
#include <ns3/traffic-control-helper.h>
#include <ns3/udp-header.h>
#include <ns3/udp-socket-factory.h>

#include <set>
#include <vector>

class AodvNetwork {
 public:
  // AODV keeps its defaults. Without hellos, a source can miss that its first hop has gone.
  void Install(const ns3::NodeContainer& nodes, const ns3::NetDeviceContainer& radios) {
    ns3::AodvHelper aodv;
    ns3::InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(aodv);
    stack.Install(nodes);
    ns3::Ipv4AddressHelper(ns3::Ipv4Address(kNetwork), "255.255.0.0").Assign(radios);
    // IP's packets then wait in the radio's queue alone, as Earshot's do.
    ns3::TrafficControlHelper().Uninstall(radios);
    for (auto node = nodes.Begin(); node != nodes.End(); ++node) {
      auto ip = (*node)->GetObject<ns3::Ipv4L3Protocol>();
      ip->TraceConnectWithoutContext("Tx", ns3::MakeCallback(&AodvNetwork::OnTransmit, this));
      FillArpCache(ip->GetInterface(kRadioInterface)->GetArpCache(), radios);
      auto socket = ns3::Socket::CreateSocket(*node, ns3::UdpSocketFactory::GetTypeId());
      socket->Bind(ns3::InetSocketAddress(ns3::Ipv4Address::GetAny(), kPort));
      socket->SetRecvCallback(ns3::MakeCallback(&AodvNetwork::OnData, this));
      sockets_.push_back(socket);
    }
  }

  // An addressee past the last node does not exist. A packet with the id -1 is not counted.
  void Send(ns3::Time delay, uint32_t from, uint32_t to, int64_t id, uint32_t bytes) {
    auto packet = ns3::Create<ns3::Packet>(reinterpret_cast<uint8_t*>(&id), sizeof id);
    packet->AddPaddingAtEnd(bytes - sizeof id);
    auto socket = sockets_.at(from);
    ns3::Simulator::ScheduleWithContext(from, delay, [=] {
      socket->SendTo(packet, 0, ns3::InetSocketAddress(AddressOf(to), kPort));
    });
  }

  size_t delivered() const { return delivered_.size(); }
  uint64_t routing_packets() const { return routing_packets_; }
  uint64_t routing_bytes() const { return routing_bytes_; }

 private:
  static constexpr uint32_t kNetwork = 10 << 24;
  static constexpr uint32_t kRadioInterface = 1;
  static constexpr uint16_t kPort = 9;

  static ns3::Ipv4Address AddressOf(uint32_t node) { return ns3::Ipv4Address(kNetwork + 1 + node); }

  // After three lost requests ns-3's ARP shuns a neighbour for 100 s, which is not under study.
  static void FillArpCache(ns3::Ptr<ns3::ArpCache> cache, const ns3::NetDeviceContainer& radios) {
    for (uint32_t node = 0; node < radios.GetN(); node++) {
      ns3::ArpCache::Entry* entry = cache->Add(AddressOf(node));
      entry->SetMacAddress(radios.Get(node)->GetAddress());
      entry->MarkPermanent();
    }
  }

  void OnTransmit(ns3::Ptr<const ns3::Packet> packet, ns3::Ptr<ns3::Ipv4>, uint32_t interface) {
    auto rest = packet->Copy();
    ns3::Ipv4Header ip;
    ns3::UdpHeader udp;
    rest->RemoveHeader(ip);
    if (interface == kRadioInterface && ip.GetProtocol() == 17 && rest->PeekHeader(udp) &&
        udp.GetDestinationPort() == ns3::aodv::RoutingProtocol::AODV_PORT) {
      routing_packets_++;
      routing_bytes_ += packet->GetSize();
    }
  }

  void OnData(ns3::Ptr<ns3::Socket> socket) {
    while (auto packet = socket->Recv()) {
      int64_t id;
      packet->CopyData(reinterpret_cast<uint8_t*>(&id), sizeof id);
      if (id >= 0) {
        delivered_.insert(id);
      }
    }
  }

  std::vector<ns3::Ptr<ns3::Socket>> sockets_;
  std::set<int64_t> delivered_;
  uint64_t routing_packets_ = 0;
  uint64_t routing_bytes_ = 0;
};
