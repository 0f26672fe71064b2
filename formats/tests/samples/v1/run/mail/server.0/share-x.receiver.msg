{
  "checksum": "599cd166",
  "format": "lincirc-message",
  "from": "receiver",
  "origins": {
    "receiver": "c60ede2710b2a0a12e88b59962c2ca39"
  },
  "protocol": "e46c034e999ec382ce8e955d5e1f4cfa",
  "query": 0,
  "run": "",
  "step": "share-x",
  "to": "server.0",
  "values": {
    "c": "829"
  },
  "version": 1
}
