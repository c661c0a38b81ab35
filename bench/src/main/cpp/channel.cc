// An ad hoc 802.11b channel in ns-3, stepped by commands on standard input.
//
// Arguments: nodes, ns-3's name of the rate, range in metres, seed. Times are in nanoseconds.
//
//   send TIME FROM TO ID BYTES   sends a packet at that time; TO is -1 for all
//   place NODE X Y               moves a node from where it was, at first the origin
//   run TIME                     runs until then, and prints "TIME TO FROM ID" for each packet
//                                that arrived and then an empty line
//   aodv                         installs IP and AODV on every node
//   data TIME FROM TO ID BYTES   sends a UDP payload by AODV at that time
//   count                        prints the payloads delivered, and AODV's own packets and bytes
//
// A packet has its true size but holds only its id, since the caller keeps the bytes.

#include <ns3/core-module.h>
#include <ns3/mobility-helper.h>
#include <ns3/mobility-model.h>
#include <ns3/wifi-mac-helper.h>
#include <ns3/yans-wifi-helper.h>

#include <iostream>
#include <string>

#include "aodv.h"

using namespace ns3;

namespace {

// IEEE 802 sets this EtherType aside for experiments.
constexpr uint16_t kEtherType = 0x88b5;

struct Label {
  int64_t id;
  int64_t sender;
};

// Signals fade as in free space, so the nearer of two senders may win, and end at the range.
NetDeviceContainer InstallRadios(const NodeContainer& nodes, const std::string& rate, double range) {
  YansWifiChannelHelper channel;
  channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
  channel.AddPropagationLoss("ns3::FriisPropagationLossModel", "Frequency", DoubleValue(2.412e9));
  channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(range));
  YansWifiPhyHelper phy;
  phy.SetChannel(channel.Create());
  WifiMacHelper mac;
  mac.SetType("ns3::AdhocWifiMac");
  WifiHelper wifi;
  wifi.SetStandard(WIFI_STANDARD_80211b);
  StringValue mode(rate);
  wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", mode, "ControlMode",
                               mode, "NonUnicastMode", mode);
  return wifi.Install(phy, mac, nodes);
}

void PrintArrival(Ptr<NetDevice> radio, Ptr<const Packet> packet, uint16_t, const Address&,
                  const Address&, NetDevice::PacketType) {
  Label label;
  packet->CopyData(reinterpret_cast<uint8_t*>(&label), sizeof label);
  std::cout << Simulator::Now().GetNanoSeconds() << ' ' << radio->GetNode()->GetId() << ' '
            << label.sender << ' ' << label.id << '\n';
}

Time ReadDelay() {
  int64_t time;
  std::cin >> time;
  return NanoSeconds(time) - Simulator::Now();
}

void Send(const NetDeviceContainer& radios) {
  Time delay = ReadDelay();
  Label label;
  int addressee;
  uint32_t bytes;
  std::cin >> label.sender >> addressee >> label.id >> bytes;
  Ptr<Packet> packet = Create<Packet>(reinterpret_cast<uint8_t*>(&label), sizeof label);
  packet->AddPaddingAtEnd(bytes - sizeof label);
  Ptr<NetDevice> radio = radios.Get(label.sender);
  Address to = addressee < 0 ? radio->GetBroadcast() : radios.Get(addressee)->GetAddress();
  Simulator::ScheduleWithContext(label.sender, delay, [=] { radio->Send(packet, to, kEtherType); });
}

void SendData(AodvNetwork& aodv) {
  Time delay = ReadDelay();
  uint32_t from, to, bytes;
  int64_t id;
  std::cin >> from >> to >> id >> bytes;
  aodv.Send(delay, from, to, id, bytes);
}

void Place(const NodeContainer& nodes) {
  uint32_t node;
  Vector position;
  std::cin >> node >> position.x >> position.y;
  nodes.Get(node)->GetObject<MobilityModel>()->SetPosition(position);
}

void Run() {
  Simulator::Stop(ReadDelay());
  Simulator::Run();
  std::cout << std::endl;
}

}  // namespace

int main(int argc, char** argv) {
  NS_ABORT_MSG_IF(argc != 5, "Usage: channel NODES RATE RANGE SEED");
  std::ios::sync_with_stdio(false);
  RngSeedManager::SetRun(std::stoull(argv[4]));
  NodeContainer nodes(std::stoul(argv[1]));
  MobilityHelper().Install(nodes);
  NetDeviceContainer radios = InstallRadios(nodes, argv[2], std::stod(argv[3]));
  for (auto radio = radios.Begin(); radio != radios.End(); ++radio) {
    (*radio)->GetNode()->RegisterProtocolHandler(MakeCallback(&PrintArrival), kEtherType, *radio);
  }
  AodvNetwork aodv;
  for (std::string command; std::cin >> command;) {
    if (command == "send") {
      Send(radios);
    } else if (command == "place") {
      Place(nodes);
    } else if (command == "aodv") {
      aodv.Install(nodes, radios);
    } else if (command == "data") {
      SendData(aodv);
    } else if (command == "count") {
      std::cout << aodv.delivered() << ' ' << aodv.routing_packets() << ' ' << aodv.routing_bytes()
                << std::endl;
    } else {
      NS_ABORT_MSG_IF(command != "run", "Unknown command: " << command);
      Run();
    }
  }
  Simulator::Destroy();
}
