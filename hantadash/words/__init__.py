"""Every sentence that states a result, in the labels of the model that it is about."""
