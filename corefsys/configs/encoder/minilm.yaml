name: sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2
learning_rate: 2.0e-4
layer_decay: 1.0
