-- The daemon can take its answer to WirePlumber's message number N for the answer to its own message number N to a
-- sender, and then links buffers that have no memory. A new WirePlumber counts as low as a new sender does, so this
-- puts its count far ahead, as a desktop's session has it.
for _ = 1, 2000 do
  Core.sync(function() end)
end
