// One FIX session on QuickFIX for C++, driven by lines on standard input. The expectations are in interop_test.go.
//
//   g++ -std=c++14 client.cpp -o client -lquickfix -lpthread
//   ./client session.cfg
//
// It reads a message such as "35=x|320=a|559=4", or "logout", "logon", or "rewind N" to forget what it has had from
// number N on. It writes "logon", "logout", "received MESSAGE" for each message that has passed the dictionary,
// "fault ..." for each that either side has rejected, and "event ..." for the engine's own remarks.
#include <quickfix/Application.h>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/SessionSettings.h>
#include <quickfix/SocketInitiator.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <mutex>

static void say(std::string line) {
  static std::mutex mutex;
  std::replace(line.begin(), line.end(), '\x01', '|');
  std::lock_guard<std::mutex> lock(mutex);
  std::cout << line << std::endl;
}

static void watchForReject(const FIX::Message& m) {
  const std::string& type = m.getHeader().getField(FIX::FIELD::MsgType);
  if (type == "3" || type == "j") say("fault " + m.toString());
}

struct Client : FIX::Application {
  const FIX::DataDictionary dictionary;
  explicit Client(const std::string& path) : dictionary(path) {}

  void onCreate(const FIX::SessionID&) override {}
  void onLogon(const FIX::SessionID&) override { say("logon"); }
  void onLogout(const FIX::SessionID&) override { say("logout"); }
  void toAdmin(FIX::Message& m, const FIX::SessionID&) override { watchForReject(m); }
  void fromAdmin(const FIX::Message& m, const FIX::SessionID&) throw() override { watchForReject(m); }
  void fromApp(const FIX::Message& m, const FIX::SessionID&) throw() override { say("received " + m.toString()); }

  // What it sends is held to the dictionary too, so that the venue is shown to need nothing beyond FIX 4.4.
  void toApp(FIX::Message& m, const FIX::SessionID&) throw() override {
    watchForReject(m);
    try {
      dictionary.validate(m);
    } catch (const std::exception& e) {
      say(std::string("fault ") + e.what() + " in " + m.toString());
    }
  }
};

struct Events : FIX::LogFactory, FIX::NullLog {
  FIX::Log* create() override { return this; }
  FIX::Log* create(const FIX::SessionID&) override { return this; }
  void destroy(FIX::Log*) override {}

  // The engine drops a garbled message with no Reject, and says so only here.
  void onEvent(const std::string& text) override {
    bool garbled = text.find("Invalid message") != text.npos || text.find("not parse") != text.npos;
    say((garbled ? "fault " : "event ") + text);
  }
};

int main(int argc, char** argv) try {
  FIX::SessionSettings settings(argc == 2 ? argv[1] : "session.cfg");
  const FIX::SessionID id = *settings.getSessions().begin();
  Client client(settings.get(id).getString("DataDictionary"));
  FIX::FileStoreFactory store(settings);
  Events events;
  FIX::SocketInitiator initiator(client, store, settings, events);
  FIX::Session* session = FIX::Session::lookupSession(id);
  initiator.start();
  for (std::string line; std::getline(std::cin, line);) {
    if (line == "logon") {
      session->logon();
    } else if (line == "logout") {
      session->logout();
    } else if (line.compare(0, 7, "rewind ") == 0) {
      session->setNextTargetMsgSeqNum(std::stoi(line.substr(7)));
    } else {
      line = "8=FIX.4.4|9=0|" + line + "|10=000|"; // the engine works out the length and the checksum
      std::replace(line.begin(), line.end(), '|', '\x01');
      FIX::Message m(line, client.dictionary, false);
      session->send(m);
    }
  }
  std::_Exit(0); // the store is written already, and to stop the engine would take seconds
} catch (const std::exception& e) {
  say(std::string("fault ") + e.what());
  return 1;
}
