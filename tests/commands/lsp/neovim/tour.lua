-- Mends the leak in the second line of the open file, and prints what the editor shows on the way.

local function drive()
  await("diagnostic", function() return #vim.diagnostic.get(0) > 0 end)
  local leak = vim.diagnostic.get(0)[1]
  show(leak.code .. " " .. line():sub(leak.col + 1, leak.end_col))

  vim.api.nvim_buf_set_text(0, 1, #line(), 1, #line(), { "]_𝔸" })
  vim.api.nvim_buf_set_text(0, 1, leak.col, 1, leak.col, { "[" })
  await("end of the diagnostic", function() return #vim.diagnostic.get(0) == 0 end)

  vim.api.nvim_win_set_cursor(0, { 2, leak.col + 1 })
  local position = vim.lsp.util.make_position_params(0, "utf-16")
  local _, reply = next(vim.lsp.buf_request_sync(0, "textDocument/hover", position, 60000))
  local hover = vim.split(reply.result.contents.value, "\n")
  show(hover[2], hover[5])

  vim.cmd("normal gd")
  await("jump", function() return vim.fn.col(".") < leak.col end)
  show(line():sub(vim.fn.col(".")))

  vim.cmd("normal gQ")
  await("formatting", function() return line():find(" = ") ~= nil end)
  vim.cmd("silent write")
end
