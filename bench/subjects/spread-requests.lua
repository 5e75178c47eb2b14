-- Makes wrk ask for each of the 1,000 mappings in turn.
local requests = {}
local position = 0

function init()
  for index = 0, 999 do
    requests[index] = wrk.format("GET", "/api/resource" .. index .. "/" .. (index * 7))
  end
end

function request()
  position = (position + 1) % 1000
  return requests[position]
end
