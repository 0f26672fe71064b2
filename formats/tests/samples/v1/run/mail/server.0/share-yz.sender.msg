{
  "checksum": "7159d190",
  "format": "lincirc-message",
  "from": "sender",
  "origins": {
    "sender": "98fb6f394fa1601f72761f41546206fd"
  },
  "protocol": "e46c034e999ec382ce8e955d5e1f4cfa",
  "query": 0,
  "run": "",
  "step": "share-yz",
  "to": "server.0",
  "values": {
    "d": "53145",
    "e": "18720"
  },
  "version": 1
}
