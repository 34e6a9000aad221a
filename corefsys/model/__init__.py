"""The span ranker: features, network, decoding and the saved model."""
