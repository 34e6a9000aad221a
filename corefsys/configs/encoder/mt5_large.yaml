name: google/mt5-large
learning_rate: 2.0e-4
